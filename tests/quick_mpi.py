"""The settings with which the tests launch the commands."""
import tempfile

SCRATCH = tempfile.TemporaryDirectory(prefix="rbc_mpi_")


def quick_mpi():
    """Spares OpenMPI its daemon and its search for networks, which are most of a launch.

    Programs without a daemon would share one working folder, which the first to end removes. So
    each launch gets its own.
    """
    return {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
            "OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_odls_base_sigkill_timeout": "0",
            "OMPI_MCA_orte_tmpdir_base": tempfile.mkdtemp(dir=SCRATCH.name)}
