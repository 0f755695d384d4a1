"""The Processing provider."""

import pytest
from check_job import AGS
from qgis import processing
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProject,
)
from qgis.utils import iface
from user import SMALL_SITE, Drawn, memory_layer, pause, wait_until


def test_every_algorithm_has_help():
    algorithms = QgsApplication.processingRegistry().providerById("consol").algorithms()
    assert {"runsite", "settlementmap", "loadresults", "initsite"} <= {algorithm.name() for algorithm in algorithms}
    assert all(len(algorithm.shortHelpString()) > 100 for algorithm in algorithms)


def test_run_then_load_as_a_model(site, tmp_path):
    source = QgsProcessingModelChildParameterSource
    model = QgsProcessingModelAlgorithm("run and load")
    steps = {
        "runsite": {
            "SITE": source.fromStaticValue(str(site)),
            "LOAD": source.fromStaticValue(False),
            "OUTPUT": source.fromStaticValue(str(tmp_path / "out")),
        },
        "loadresults": {"INPUT": source.fromChildOutput("runsite", "SUMMARY")},
    }
    for name, parameters in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"consol:{name}")
        child.setChildId(name)
        for key, value in parameters.items():
            child.addParameterSources(key, [value])
        model.addChildAlgorithm(child)
    context, feedback, ended = QgsProcessingContext(), QgsProcessingFeedback(), []
    context.setProject(QgsProject.instance())
    task = QgsProcessingAlgRunnerTask(model, {}, context, feedback)  # In the background, as the toolbox does it.
    task.executed.connect(lambda succeeded, outputs: ended.append(outputs))
    QgsApplication.taskManager().addTask(task)
    wait_until(lambda: ended)
    pause()
    assert {layer.thread() for layer in QgsProject.instance().mapLayers().values()} == {
        QgsApplication.instance().thread()
    }
    assert ended[0]["CHILD_RESULTS"]["loadresults"]["MAX_SETTLEMENT"] == pytest.approx(200, rel=1e-3)
    assert iface.mapCanvas().temporalController().totalFrameCount() == 3


def test_running_into_a_loaded_folder_shows_the_new_results(dock, site, tmp_path):
    for name in ("before", "after"):
        site.write_text(SMALL_SITE.replace("<i>A</i>", name))
        processing.run("consol:runsite", {"SITE": str(site), "OUTPUT": str(tmp_path / "out")})
        assert {"before", "after"} & set(Drawn().labels) == {name}


def test_settlement_map_from_layers(dock):
    strata = "None?field=id:string&field=top:double&field=base:double&field=soil:string"
    soils = "None?field=name:string&field=unit_weight:double&field=mv:double&field=cv (m2/day):double"
    square = "POLYGON ((399000 299000, 401000 299000, 401000 301000, 399000 301000, 399000 299000))"
    outputs = processing.run(
        "consol:settlementmap",
        {
            "BOREHOLES": memory_layer("Point?crs=EPSG:27700&field=id:string", "holes", ("A", "POINT (400000 300000)")),
            "STRATA": memory_layer(strata, "strata", ("A", 0, 4, "clay")),
            "SOILS": memory_layer(soils, "soils", ("clay", 18, 1, 0.01)),
            "LOADS": memory_layer("Polygon?crs=EPSG:27700&field=q_live:double", "loads", (50, square)),
            "LOADS_PRESSURE": "q_live",
            "TIMES": "30, 100 years",
            "WATER_DEPTH": 0,
            "CELL": 200,
            "OUTPUT": "TEMPORARY_OUTPUT",
        },
    )
    pause()
    assert outputs["MAX_SETTLEMENT"] == pytest.approx(1 * 50 * 4, rel=1e-3)
    assert dock.session.viewer.summary.labels == ["30 days", "100 years"]


def test_site_file_from_ground_data_is_never_overwritten(tmp_path):
    (tmp_path / "ground.ags").write_text(AGS)
    parameters = {"INPUT": str(tmp_path / "ground.ags"), "CRS": "EPSG:27700", "OUTPUT": str(tmp_path / "job")}
    assert processing.run("consol:initsite", parameters)["SITE"] == str(tmp_path / "job" / "site.toml")
    with pytest.raises(QgsProcessingException, match=r"site\.toml"):
        processing.run("consol:initsite", parameters)


def test_bad_input_fails_with_the_engine_s_words(site, tmp_path):
    site.write_text(site.read_text().replace("pressure", "presure"))
    with pytest.raises(QgsProcessingException, match="presure"):
        processing.run("consol:runsite", {"SITE": str(site), "OUTPUT": str(tmp_path / "out")})


def test_cancelled_algorithm_loads_nothing(site, tmp_path):
    site.write_text(site.read_text().replace("cell = 4", "cell = 0.02\nevery_cell = true"))
    feedback = QgsProcessingFeedback()
    feedback.progressChanged.connect(feedback.cancel)
    assert not processing.run("consol:runsite", {"SITE": str(site), "OUTPUT": str(tmp_path)}, feedback=feedback)
    assert not QgsProject.instance().count()
    assert not (tmp_path / "summary.json").exists()
