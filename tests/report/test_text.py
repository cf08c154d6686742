import re


def test_under_noise_it_describes_the_fit_and_no_gain(cli, tmp_path):
    done = cli("design", "--set", "noise=1e-2", "--plot", "fit.png")
    assert re.search(r"least-squares fit +from the first sample on, within T_r = 0\.3\n", done.out)
    assert "kappa_max" not in done.out and "warning" not in done.out
    assert (tmp_path / "fit.png").stat().st_size > 10_000


def test_a_layer_shows_its_gains_and_cut_off_and_promises_no_exactness(cli):
    out = cli("design", "--set", "layer=0.01").out
    assert "15, 110, while |e| <= 0.01" in out and "The cut-off is 1.6" in out
    assert "noise-free bound" not in out and "warning" not in out
    largest = float(re.search(r"\nz1 +(\S+)", out)[1])
    assert 0.05 < largest < 0.2  # the lag 1.5 sqrt(L layer) / 1.1, at 90 % of L
