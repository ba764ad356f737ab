"""Each job gives what the command of its name gives."""

import html
import io
import json
from pathlib import Path

import pandas as pd
import pytest
from support import ROUTES, files_of, program, run_program

import pedway

SPLITS = pd.DataFrame({"n": range(1, 21), "n_b_mean": [max(0.02 * n, 0.45 * n - 3) for n in range(1, 21)]})


def test_a_replay_gives_the_programs_bytes_however_its_site_is_given(recordings, replayed, site_file):
    for out, site in [("own", None), ("file", site_file), ("object", pedway.Site(site_file))]:
        dataset = pedway.replay(recordings[0], out=out, site=site, threads=1)
        assert files_of(dataset) == files_of(replayed[0])
    assert dataset.run["frames"] == 200 and dataset.site.routes == ROUTES
    assert dataset.trajectories.tracked_object.nunique() > 5


def test_tracking_a_file_or_its_dataframe_gives_the_programs_bytes(recordings, site_file):
    program("detect", recordings[0], "--out", "heads.csv")
    program("track", "heads.csv", "--site", site_file, "--out", "program")
    heads = pd.read_csv("heads.csv")
    assert files_of(pedway.track("heads.csv", "file", site_file)) == files_of("program")
    assert files_of(pedway.track(heads, "frame", site_file)) == files_of("program")


def test_a_measurement_gives_the_programs_bytes(replayed):
    program("measure", *replayed, "--exclude", "00:00..00:01", "--out", "program")
    program("measure", *replayed, "--out", "all")
    assert files_of(pedway.measure(iter(replayed), "all-too")) == files_of("all") != files_of("program")
    assert files_of(pedway.measure(replayed, "some", exclude="00:00..00:01")) == files_of("program")


def test_an_analysis_gives_the_programs_bytes(replayed):
    flags = ["--refine", "paper", "--counterflow", "frames", "--relabel", "--at-n", "2,3"]
    printed = program("analyze", replayed[0], *flags, "--out", "program")
    options = {"refine": "paper", "counterflow": "frames", "relabel": True, "at_n": [2, 3]}
    report = pedway.analyze(pedway.Dataset(replayed[0]), "python", **options)
    assert files_of(report) == files_of("program")
    assert repr(report).splitlines()[1:] == printed.splitlines()[:-1]


def test_a_selection_of_rows_is_measured_at_the_site_that_it_came_from(replayed):
    rows = pedway.read_trajectories(replayed[0])
    chosen = rows[rows.route == ROUTES[0]].set_index(["tracked_object", "frame"])
    report = pedway.measure(chosen, "report")
    assert 0 < report.summary["people"] == rows[rows.route == ROUTES[0]].tracked_object.nunique()
    assert set(report.table("crossings").line) == {"NA"}


def test_a_fit_gives_the_programs_numbers_and_a_site_that_has_them():
    SPLITS.to_csv("splits.csv", index=False)
    printed = program("fit", "splits.csv", "--format", "json", "--out", "program.toml", "--figure", "a.svg")
    fit = pedway.fit(SPLITS, out="python.toml")
    assert fit.summary == json.loads(printed)
    assert fit.site == pedway.Site("program.toml") == pedway.Site("python.toml") != pedway.Site.glow()
    assert fit.figure.svg == Path("a.svg").read_text()


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--variant velocity --lambda 1.1", {"variant": "velocity", "parameters": {"lambda": 1.1}}),
        ("--policy minmax --seed 3", {"policy": "minmax", "seed": 3}),
        ("--narrow B=0.5 --lengthen A=1.5", {"narrow": {"B": 0.5}, "lengthen": {"A": 1.5}}),
        ("--close B", {"close": "B"}),
    ],
)
def test_the_model_gives_the_programs_table(flags, options):
    printed = pd.read_csv(io.StringIO(program("model", "--n-max", 12, "--format", "csv", *flags.split())))
    pd.testing.assert_frame_equal(pedway.model(n_max=12, **options), printed, atol=6e-5, rtol=0)


def test_every_table_of_a_report_opens_and_its_page_stays_in_its_frame(replayed):
    for report in pedway.measure(replayed, "measured"), pedway.analyze(replayed, "analyzed"):
        for name in report.tables:
            assert report.table(name).shape == pd.read_csv(report.folder / f"{name}.csv").shape
        assert report.figure(report.figures[0])._repr_svg_().startswith("<svg")
        shown = report._repr_html_()
        assert shown.count("<") == 2 and '<base href="about:srcdoc">' in html.unescape(shown)
    with pytest.raises(ValueError, match="give one of .*frames-per-n"):
        report.figure("../measured/speed")


def test_errors_are_exceptions_with_the_programs_messages(recordings, replayed):
    Path("broken.mcap").write_text("no recording")
    Path("broken.toml").write_text("area = 7")
    good = recordings[0]
    for kind, call, arguments in [
        (FileNotFoundError, lambda: pedway.replay("gone.mcap", "out"), ["replay", "gone.mcap"]),
        (FileNotFoundError, lambda: pedway.measure("gone.csv", "out"), ["measure", "gone.csv"]),
        (FileNotFoundError, lambda: pedway.replay(good, "out", "gone"), ["replay", good, "--site=gone"]),
        (
            ValueError,
            lambda: pedway.replay(good, "out", "broken.toml"),
            ["replay", good, "--site=broken.toml"],
        ),
        (pedway.PedwayError, lambda: pedway.replay("broken.mcap", "out"), ["replay", "broken.mcap"]),
    ]:
        with pytest.raises(kind) as raised:
            call()
        assert isinstance(raised.value, pedway.PedwayError)
        assert run_program(*arguments, "--out", "out").stderr == f"error: {raised.value}\n"


def test_results_are_replaced_only_by_force(recordings, replayed):
    for job, source in (pedway.replay, recordings[0]), (pedway.measure, replayed[0]):
        before = files_of(job(source, job.__name__))
        with pytest.raises(FileExistsError, match="force"):
            job(source, job.__name__)
        assert files_of(job(source, job.__name__, force=True)) == before


@pytest.mark.parametrize(
    "call",
    [
        lambda it: pedway.replay(it, "out", threads=0),
        lambda it: pedway.replay(it, ""),
        lambda it: pedway.measure([], "out"),
        lambda it: pedway.measure(it, "out", fps=float("nan")),
        lambda it: pedway.measure(it, "out", unit="inch"),
        lambda it: pedway.measure(it, "out", columns={"speed": 1}),
        lambda it: pedway.measure(it, "out", include="tomorrow"),
        lambda it: pedway.analyze(it, "out", refine="none"),
        lambda it: pedway.analyze(it, "out", at_n=range(5)),
        lambda it: pedway.analyze(it, "out", at_n=[-1]),
        lambda _: pedway.model(n_max=0),
        lambda _: pedway.model(n_max=10**9),
        lambda _: pedway.model(seed=-1),
        lambda _: pedway.model(parameters={"kapa": 1}),
        lambda _: pedway.model(parameters={"kappa": float("inf")}),
        lambda _: pedway.model(narrow={"B": 0}),
        lambda _: pedway.model(close=["A", "B"]),
    ],
)
def test_a_value_out_of_range_is_refused_before_anything_is_written(call, replayed):
    with pytest.raises(pedway.BadValueError):
        call(replayed[0])
    assert not any(Path().iterdir())
