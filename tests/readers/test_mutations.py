"""Damaged input gives a site or an InputError: never another exception."""

import io
import json
import random
import re
import tomllib
from copy import deepcopy

import openpyxl
import pytest

from consol_core import InputError, Site, load_site
from consol_core.readers.site_file import site_from_document

ROUNDS = 40
INLINE = """format = 1
crs = "EPSG:27700"
start = 2027-03-01
times = ["1 month", 2028-01-01, 900]
handover = 100
[map]
boundary = [[352000, 184000], [352100, 184000], [352100, 184100]]
cell = 2
contour_interval = "1 cm"
[analysis]
creep = "isotache"
[ground]
water_depth = 1
order = ["clay"]
[[soils]]
name = "clay"
match = ["c*"]
unit_weight = 17
e0 = 1.2
cc = 0.4
cv = "2 m2/yr"
c_alpha = 0.01
unconfirmed = ["cv"]
[[boreholes]]
id = "A"
x = 352000
y = 184000
ground_level = 3
layers = [{ soil = "clay", base = 2 }, { soil = "c2", top = 3, base = 8, k = 1e-9, modulus = 9000 }]
[[loads]]
name = "raft"
polygon = [[352000, 184000], [352020, 184000], [352020, 184020], [352000, 184020]]
holes = [[[352005, 184005], [352009, 184005], [352009, 184009]]]
height = 2
unit_weight = 19
side_slope = 2
history = [[0, 0], ["1 month", 1]]
[[loads]]
level = 5
unit_weight = 19
[[drains]]
rectangle = { x = 352010, y = 184010, width = 9, length = 9, rotation = 10 }
pattern = "square"
spacing = 1.5
diameter = 0.06
length = 6
vacuum = 60
[[dewatering]]
circle = { x = 352010, y = 184010, diameter = 30 }
drawdown = 2
[[structures]]
loads = ["raft"]
[[structures]]
line = [[352000, 184000], [352050, 184000]]
[[points]]
id = "P"
x = 352001
y = 184001
"""
ENTRIES = """[[boreholes]]
file = "holes.csv"
layers = { file = "strata.csv", columns = { base = "To" } }
exclude = ["TP*"]
[[loads]]
file = "loads.csv"
depth = 1
[[loads]]
file = "loads.geojson"
[[points]]
file = "points.xlsx"
layer = "Sheet"
crs = "EPSG:7405"
"""
RING = [[-2.69, 51.553], [-2.689, 51.553], [-2.689, 51.554], [-2.69, 51.553]]
FILES = {
    "site.toml": INLINE + ENTRIES,
    "holes.csv": "Hole ID;x;y;level;water level\n;m;m;mOD;mOD\n007;352010,5;184000;5;4\nTP1;352020;184000;5;\n",
    "strata.csv": "id,From,To,soil,cv (m2/day)\n007,0,2,clay,\n007,2,6,clay,0.01\nTP1,0,1,clay,\n",
    "loads.csv": "name,x,y,width,length,radius,force,start,history,wkt\nA,352010,184010,2,3,,900,21/03/2027,,\n"
    'B,352020,184010,,,2,900,,"[[0, 0], [9, 1]]",\nC,,,2,2,,9,,,POINT (352030 184010)\n',
    "loads.geojson": json.dumps(
        {"type": "Feature", "properties": {"pressure": 5}, "geometry": {"type": "Polygon", "coordinates": [RING]}}
    ),
}
WORDS = [
    *["", " ", "0", "-1", "1e308", "1e-320", "nan", "inf", "9" * 5000, "true", "1,500", "2027-13-45", "0001-01-01"],
    *['"', "[", "]", "[]", "{}", "[[]]", ",", ";", "\n", "\0", "é", "%", "()", "m", '"x"', "null", "=", "#", "²"],
]
VALUES = [None, True, 0, -1, 1e-320, 1e11, 10**400, float("nan"), "", "x", "5 ft", "a.tif", "*", "EPSG:4326", 2263]
VALUES += [[], [[]], [0], ["x"], [[0, 0]], [[0, 0], [1, 1], [2, 2]], [[[]]], [{}], {}, {"x": 1}, {"file": 1}, {1: 2}]


def mutated_text(text, rng):
    pieces = re.findall(r"[\w.]+|\W", text)
    for _ in range(rng.randint(1, 3)):
        index = rng.randrange(len(pieces))
        pieces[index] = rng.choice([rng.choice(WORDS), rng.choice(WORDS), rng.choice(pieces), pieces[index] * 2])
    return "".join(pieces)[: rng.choice([None] * 9 + [rng.randrange(len(text))])]


def slots(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from slots(value[key])


def mutated_keys(text, rng):
    keys = tomllib.loads(text)
    for _ in range(rng.randint(1, 3)):
        (owner, key), (_, other) = rng.choices(list(slots(keys)), k=2)
        action = rng.random()
        if action < 0.2:
            del owner[key]
        else:
            owner[other if action < 0.35 and isinstance(owner, dict) else key] = deepcopy(rng.choice(VALUES))
    return keys


@pytest.fixture
def files(job):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["id", "x", "y"])
    book.active.append(["Q", 352003, 184003])
    book.save(saved)
    contents = FILES | {"points.xlsx": saved.getvalue()}
    for name, content in contents.items():
        job.write(name, content)
    assert len(load_site(job.folder / "site.toml").loads) == 6
    return contents


def outcome(read, *arguments):
    try:
        site = read(*arguments)
    except InputError as fault:
        assert fault.errors and all(error.text and len(str(error)) < 1500 for error in fault.errors)
        return "refused"
    assert site.times and all(layer.base > layer.top for hole in site.boreholes for layer in hole.layers)
    assert all(load.shape is None or (load.shape.is_valid and load.shape.area > 0) for load in site.loads)
    return "read"


def test_mutated_mappings():
    seen = {outcome(Site.from_dict, mutated_keys(INLINE, random.Random(seed))) for seed in range(ROUNDS * 10)}
    assert seen == {"read", "refused"}


def test_mutated_entries(job, files):
    path = job.folder / "site.toml"
    documents = (mutated_keys(files["site.toml"], random.Random(seed)) for seed in range(ROUNDS * 2))
    assert "refused" in {outcome(site_from_document, document, path) for document in documents}


@pytest.mark.parametrize("name", FILES)
def test_mutated_text(job, files, name):
    seen = set()
    for seed in range(ROUNDS):
        job.write(name, mutated_text(files[name], random.Random(seed)))
        seen.add(outcome(load_site, job.folder / "site.toml"))
    assert "refused" in seen


def test_a_workbook_with_damaged_bytes(job, files):
    seen = set()
    for seed in range(ROUNDS):
        rng, data = random.Random(seed), bytearray(files["points.xlsx"])
        data[rng.randrange(len(data))] ^= 0xFF
        job.write("points.xlsx", bytes(data))
        seen.add(outcome(load_site, job.folder / "site.toml"))
    assert "refused" in seen
