"""The derived datasets against values worked out from the saved fields with numpy."""
import json

import h5py
import numpy as np
import pandas as pd
import pytest
from post_tools import assert_close, datasets, post, simulate

NU, KAPPA = (1.6 / 3e4) ** 0.5, (3e4 * 1.6) ** -0.5
INSIDE = slice(1, -1)


def refined(field):
    """On twice the points in x and y, where the plane means of triple products are exact."""
    for axis in (-2, -1):
        field = 2 * np.fft.irfft(np.fft.rfft(field, axis=axis), 2 * field.shape[axis], axis=axis)
    return field


@pytest.fixture(scope="module")
def fields(run):
    """[time, z, y, x] at the sampled times: fluctuations in lower case, plane means in upper."""
    stacks = {name: [] for name in "uvwT"}
    for path in sorted((run / "fields").glob("*.h5")):
        with h5py.File(path) as file:
            for name in stacks if file.attrs["time"] >= 1 else ():
                stacks[name].append(file[name][()])
    result = {}
    for name, stack in stacks.items():
        result[name.upper()] = np.mean(stack, axis=(2, 3))
        result[name.lower()] = refined(np.array(stack) - result[name.upper()][..., None, None])
    return result


def mean(product):
    return product.mean(axis=(0, 2, 3))


def test_anisotropy_and_flux_invariants(fields, stored):
    velocity = [fields[name][:, INSIDE] for name in "uvw"]
    theta = fields["t"][:, INSIDE]
    stress = np.array([[mean(a * b) for a in velocity] for b in velocity])
    b = stress / np.trace(stress) - np.eye(3)[..., None] / 3
    flux = np.array([mean(a * theta) for a in velocity])
    expected = {"b_13": b[0, 2], "b_22": b[1, 1], "II": np.einsum("ijz,jiz->z", b, b),
                "III": np.einsum("ijz,jkz,kiz->z", b, b, b),
                "A_theta": (flux**2).sum(0) / (mean(theta**2) * np.trace(stress)),
                "F_3": flux[2] / np.sqrt(np.trace(stress) / 2 * mean(theta**2)),
                "skewness_t": mean(theta**3) / mean(theta**2) ** 1.5,
                "flatness_w": mean(velocity[2] ** 4) / stress[2, 2] ** 2}
    for name, values in expected.items():
        assert_close(stored["derived/" + name][INSIDE], values, 1e-9)
        assert np.isnan(stored["derived/" + name][[0, -1]]).all()
    for name in "TUV":
        assert_close(stored[f"derived/{name}_variance_in_time"], fields[name].var(axis=0), 1e-9)


@pytest.mark.parametrize("along, axis, length, speed", [("x", 3, 2, "u"), ("y", 2, 1.5, "v")])
def test_structure_functions_and_lengths(fields, stored, along, axis, length, speed):
    points = len(stored["r_" + along])
    found = {name.split("/")[2]: values for name, values in stored.items()
             if name.startswith(f"derived/{along}/")}
    for r in range(points):
        du, dt = (np.roll(fields[a], -2 * r, axis) - fields[a] for a in (speed, "t"))
        assert_close(found["structure_tt"][:, r], mean(dt**2), 1e-10)
        assert_close(found["structure_" + 3 * speed][:, r], mean(du**3), 1e-10)
        assert_close(found[f"structure_{speed}tt"][:, r], mean(du * dt**2), 1e-10)

    w = np.moveaxis(fields["w"][:, INSIDE], axis, -1)
    slope = np.fft.irfft(2j * np.pi / length * np.arange(points + 1) * np.fft.rfft(w))
    assert_close(found["taylor_length_ww"][INSIDE], np.sqrt(2 * mean(w**2) / mean(slope**2)), 1e-9)
    rho = np.array([mean(w * np.roll(w, 2 * r, -1)) / mean(w**2) for r in range(points // 2 + 1)])
    assert_close(found["half_box_ww"][INSIDE], rho[-1], 1e-9)
    r = np.linspace(0, stored["r_" + along][points // 2], 4001)
    middle = np.interp(r, stored["r_" + along][:len(rho)], rho[:, 9])
    area = np.trapz(middle * np.cumprod(middle > 0), r)
    assert found["integral_length_ww"][10] == pytest.approx(area, rel=1e-5)

    power = (np.abs(np.fft.rfft(fields["t"], axis=axis)) ** 2).mean(axis=(0, 5 - axis))
    power = np.trapz(power, stored["z"], axis=0) * np.where(np.arange(points + 1) > 0, 2, 1)
    assert found["tail_tt"] == pytest.approx(power[(points - 1) // 2] / power.sum(), rel=0.02)


def test_normalised_budgets_are_the_rates_of_b_33_and_f_3(stored):
    def advanced(name, dt):
        return (stored["moments/" + name] + dt * stored[f"budgets/{name}/tendency"])[INSIDE]

    def ratios(dt):
        k = advanced("k", dt)
        return np.array([advanced("ww", dt) / (2 * k),
                         advanced("wt", dt) / np.sqrt(k * advanced("tt", dt))])

    k, tt, eps, eps_t = (stored["moments/" + name][INSIDE] for name in ("k", "tt", "eps", "eps_t"))
    rates = np.sqrt(k / eps * tt / eps_t) * (ratios(1e-5) - ratios(-1e-5)) / 2e-5
    for name, rate in zip(("b_33", "F_3"), rates):
        terms = {path.split("/")[3]: values[INSIDE] for path, values in stored.items()
                 if path.startswith(f"derived/budgets/{name}/") and not path.endswith("_error")}
        assert_close(terms["tendency"], rate, 1e-6)
        assert_close(sum(terms.values()) / 2, terms["tendency"] + terms["residual"], 1e-9)
    assert_close(stored["derived/R"][INSIDE], tt / eps_t / (2 * k / eps), 1e-12)
    eps_h = stored["moments/eps_h"][INSIDE]
    assert_close(stored["derived/Pe_t"][INSIDE], k**2 / (KAPPA * eps_h), 1e-12)
    assert_close(stored["derived/dy_over_batchelor"][INSIDE],
                 1.5 / 9 * (eps / (NU * KAPPA**2)) ** 0.25, 1e-12)


def test_the_flux_is_what_the_first_shells_lose(stored):
    for name in ("k", "tt"):
        transfer = np.trapz(stored[f"spectra/shell/{name}_transfer"], stored["z"], axis=0)
        assert_close(stored["spectra/flux/" + name], -np.cumsum(transfer), 0.05)


def test_the_nusselt_and_reynolds_numbers_are_those_of_the_time_series(run, stored):
    series = pd.read_csv(run / "timeseries.csv")
    sampled = series[(series.time > 0.99) & (series.step % 10 == 0)].mean()
    assert stored["derived/nusselt"] == pytest.approx((sampled.nu_top + sampled.nu_bottom) / 2)
    assert stored["derived/reynolds"] == pytest.approx(np.sqrt(2 * sampled.kinetic_energy) / NU)


ROLLS = ("grid.nx=24", "grid.ny=1", "grid.nz=41", "physics.prandtl=1", "initial.noise=0",
         "time.dt=0.1", "statistics.interval=5", "statistics.block=10",
         "output.field_interval=none", "output.series_interval=50", "checkpoint.interval=1000")


@pytest.mark.parametrize("settings", [
    ("physics.rayleigh=1e4", "initial.temperature=1 - z + 0.1*sin(pi*z)*cos(pi*x)",
     "statistics.start=150", "time.end=195"),
    ("physics.rayleigh=8e4", "physics.heating=internal", "domain.lx=1.5",
     "initial.temperature=z*(1 - z)/2 + 0.02*sin(pi*z)*cos(2*pi*x/1.5)",
     "statistics.start=400", "time.end=445")], ids=["bottom", "internal"])
def test_steady_rolls_are_balanced_and_resolved(tmp_path, settings):
    rolls = simulate(tmp_path / "rolls", *ROLLS, *settings)
    summary, found = json.loads((rolls / "summary.json").read_text()), datasets(rolls)
    assert summary["statistics"]["stationarity"] == "stationary"
    assert summary["resolution"]["verdict"] == "resolved"
    assert len(summary["resolution"]["balances"]) == 4
    for balance in summary["resolution"]["balances"].values():
        assert abs(balance["value"]) < 1e-3
    for name in ("skewness_v", "y/taylor_length_uu", "y/half_box_ww", "y/integral_length_tt",
                 "y/tail_k", "dy_over_kolmogorov"):
        assert np.isnan(found["derived/" + name]).all()
    if "nusselt" in summary:  # Wen, Goluskin & Doering (2022), table 1S
        assert summary["nusselt"]["value"] == pytest.approx(2.648664, rel=1e-3)
        assert summary["reynolds"]["value"] == pytest.approx(20.07400, rel=1e-3)
        assert_close(found["derived/total_heat_flux"], np.full(41, 2.648664e-2), 1e-3)
        layers = "derived/boundary_layers/"
        assert found[layers + "thermal_top"] == pytest.approx(0.5 / 2.648664, rel=1e-3)
        peak = np.argmax(found["moments/uu"][:20])
        assert abs(found[layers + "viscous_bottom_nodes"] - peak) <= 0.5


def test_conduction_invents_nothing(tmp_path):
    still = simulate(tmp_path / "still", "initial.noise=0", "initial.temperature=1 - z",
                     "time.end=4.5", "output.field_interval=none")
    found = datasets(still)
    assert found["derived/nusselt"] == pytest.approx(1) and found["derived/reynolds"] < 1e-9
    for name in ("b_33", "III", "Re_t", "R", "R_h", "tau", "F_3", "A_theta", "Pr_t", "flatness_t",
                 "budgets/b_33/dissipation", "kolmogorov_length", "x/taylor_length_tt", "x/tail_tt",
                 "x/integral_length_tt", "boundary_layers/viscous_top"):
        assert np.isnan(found["derived/" + name]).all(), name
    assert "Resolution not checked" in post("summary", still).stdout


def test_one_sample_has_no_errors(run, tmp_path):
    post("recompute", sorted((run / "fields").glob("*.h5"))[-1], tmp_path / "one")
    for name, values in datasets(tmp_path / "one").items():
        assert not np.isinf(values).any()
        assert not name.endswith("_error") or np.isnan(values).all(), name
    summary = json.loads((tmp_path / "one/summary.json").read_text())
    assert summary["nusselt"]["error"] is None
    assert summary["statistics"]["stationarity"] == "unknown"
