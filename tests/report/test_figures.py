import subprocess
import sys
from itertools import groupby
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from consol_core import InputError
from consol_core.display.units import SI, US
from consol_core.figures import marks
from consol_core.figures.axes import scale
from consol_core.figures.colour_scale import ColourScale
from consol_core.figures.grid_mask import GridMask
from consol_core.figures.palette import rgb, soil_colours
from consol_core.figures.sheet import PlanSheet

PLOTS = {
    "plot_map": ((365.25,), "Settlement at 1 year"),
    "plot_settlement": ((["=1+1"],), "=1+1"),
    "plot_section": (([(0, 10), (30, 20), (60, 10)],), "<b>A</b>"),
    "plot_borehole": (("<b>A</b>",), "<b>A</b>"),
    "plot_structure": (("=1+1",), "Tilt"),
}


@pytest.mark.parametrize("name", PLOTS)
def test_a_notebook_figure_is_well_formed_and_saves(results, name, tmp_path):
    arguments, words = PLOTS[name]
    figure = getattr(results, name)(*arguments)
    assert words in list(ElementTree.fromstring(figure._repr_svg_()).itertext())
    figure.save(tmp_path / "figure.png")
    with Image.open(tmp_path / "figure.png") as image:
        assert image.width == 1400
        assert len(image.getcolors(10**6)) > 50


@pytest.mark.parametrize(
    ("call", "told"),
    [
        (lambda results: results.plot_map(100), "365.25"),
        (lambda results: results.plot_borehole("1+1"), "=1+1"),
        (lambda results: results.plot_structure("shed"), "shed"),
        (lambda results: results.plot_section([(1, 1)]), "two places"),
        (lambda results: results.plot_map().save("map.gif"), ".png"),
    ],
)
def test_a_wrong_request_says_what_would_do(results, call, told):
    with pytest.raises(InputError) as refusal:
        call(results)
    assert told in str(refusal.value)


def test_the_map_has_each_value_in_its_place_and_colour(results, folder):
    run = results._run
    view, sheet = run.overview, PlanSheet(run.extent, (24, 30, 694, 600))
    bands = ColourScale.covering(view.low, view.high, view.interval, SI.movement)
    with Image.open(folder / "map.png") as image:
        far, tank, outside = (
            image.getpixel((2 * sheet.at(at)).astype(int).tolist()) for at in ((4, 22), (45, 10), (57, 38))
        )
    assert far == rgb(bands.colours[int(0.5 * 50.8 * 6 // bands.step)])
    assert tank == rgb(bands.colours[int(run.model.solve(45, 10).total[0, -1] // bands.step)])
    assert far != tank
    assert outside == (255, 255, 255)


def test_the_scale_bar_is_true():
    sheet = PlanSheet((0, 0, 304.8, 100), (0, 0, 500, 400))
    dark, light, _, label = sheet.scale_bar(400, 0, US.length)
    assert label.text == "200 ft"
    assert light.parts[-1][1][0] - dark.parts[0][0][0] == pytest.approx(100)


def test_bands_part_at_their_levels_and_heave_is_blue():
    bands = ColourScale.covering(-20, 30, 10, SI.movement)
    values = np.arange(-19.5, 30)[None]
    assert bands.classify(values, GridMask(np.isfinite(values)), 50, 1)[0].tolist() == np.repeat(range(5), 10).tolist()
    assert [rgb(colour)[2] > rgb(colour)[0] for colour in bands.colours] == [True, True, False, False, False]


@given(low=st.floats(-5000, 0), high=st.floats(0, 20_000), interval=st.sampled_from([0.1, 5, 25, 1000]))
def test_bands_and_scales_hold_their_range(low, high, interval):
    for unit in (SI.movement, US.movement):
        bands = ColourScale.covering(low, high, interval, unit)
        assert bands.levels[0] <= low + 1
        assert bands.levels[-1] >= high - 1
        assert bands.count <= 18
        assert np.abs(scale([low, high], unit, "").share([low, high]) - 0.5).max() < 0.53


def test_soils_have_distinct_colours_that_follow_their_kind():
    colours = soil_colours(["sandy clay", "sand", *(f"clay {number}" for number in range(12)), "unit A", "unit B"])
    assert len(set(colours.values())) == len(colours)
    assert colours["sandy clay"] == soil_colours(["clay"])["clay"]


def test_the_report_does_without_matplotlib_and_pandas():
    code = "import sys, consol_core.writers.report, consol_core.figures.png\n"
    code += "print({'matplotlib', 'pandas'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "set()\n"


def test_a_cell_with_no_answer_stays_blank_and_the_edge_follows_the_boundary():
    triangle = shapely.Polygon([(0, 0), (1, 0), (0, 1)])
    known = np.add.outer(range(10), range(10)) < 9
    known[2, 2] = False
    mask = GridMask(known, triangle)
    blank = mask.blank(100, 100)
    assert [blank[25, 25], blank[47, 47], blank[53, 53]] == [True, False, True]
    assert mask.stretch(np.where(known, 7.0, np.nan), 100, 100)[~blank] == pytest.approx(7)


def test_labels_drop_a_long_beginning_that_every_borehole_shares(solve):
    layers = [{"soil": "sand", "base": 5}]
    holes = [{"id": f"A487 river crossing 2016_BH{n}", "x": 20 * n, "y": 30, "layers": layers} for n in (1, 2)]
    drawn = solve(False, boreholes=holes).plot_section([(0, 30), (60, 30)])._repr_svg_()
    assert ">…BH1</text>" in drawn
    assert ">…BH2</text>" in drawn


@pytest.mark.parametrize("seed", range(5))
def test_a_line_is_broken_wherever_a_value_is_missing(seed):
    random = np.random.default_rng(seed)
    points = random.choice([1.0, 2.0, 3.0, 4.0, 5.0, 6.0, np.nan, np.inf], (40, 2)).tolist()
    runs = [list(run) for known, run in groupby(points, lambda point: np.isfinite(point).all()) if known]
    assert [each.tolist() for each in marks.strokes(marks.Path([points]))] == [run for run in runs if len(run) > 1]
