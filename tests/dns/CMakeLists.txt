rbc_test(dns SOURCES large_file_test.cpp schedule_test.cpp LIBRARIES rbc_run PkgConfig::XXHASH)

rbc_pytest(dns_output test_output.py test_initial_from.py test_slurm.py test_xdmf.py -k "not vtk")
rbc_pytest(dns_restarts test_restart.py test_spread.py)
rbc_pytest(dns_faults test_faults.py test_kills.py -m "not long")
rbc_pytest(dns_many_kills test_kills.py -m long -s LONG)

# On its own, so that CTest lists it as skipped where VTK has no XDMF reader.
rbc_pytest(dns_xdmf_in_vtk test_xdmf.py -k vtk)
set_tests_properties(dns_xdmf_in_vtk PROPERTIES SKIP_REGULAR_EXPRESSION "\n4 skipped")
