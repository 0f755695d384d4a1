import pytest

from consol_core import InputError, load_site

SOILS = """
[[soils]]
name = "clay"
unit_weight = 17
mv = 0.5
cv = 2

[[soils]]
name = "sand"
unit_weight = 19
drainage = "free"
"""
HOLE = '[[boreholes]]\nid = "BH1"\nx = 352400\ny = 184200\nlayers = [{ soil = "clay", base = 8 }]\n'


class Job:
    """A folder with a site file. What a test does not write is filled in."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, content, encoding="utf-8"):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    def load(self, text, crs="EPSG:27700"):
        top = f'crs = "{crs}"\n' * bool(crs) + 'start = 2027-03-01\ntimes = ["5 years"]\n'
        rest = HOLE * ("[[boreholes]]" not in text) + SOILS * ("[[soils]]" not in text)
        rest += "[[loads]]\npressure = 10\n" * ("[[loads]]" not in text)
        return load_site(self.write("site.toml", f"{top}{text}\n{rest}\n[ground]\nwater_depth = 1\n"))

    def errors(self, text, **options):
        with pytest.raises(InputError) as caught:
            self.load(text, **options)
        return [str(message) for message in caught.value.errors]


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path)
