import pytest
from isoseist.ui.processing.provider import Provider
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback


@pytest.fixture(scope="module", autouse=True)
def provider(qgis):
    made = Provider()
    QgsApplication.processingRegistry().addProvider(made)
    yield made
    QgsApplication.processingRegistry().removeProvider(made)


@pytest.fixture
def context(project):
    made = QgsProcessingContext()
    made.setProject(project)
    return made


@pytest.fixture
def run(context):
    import processing

    def run(name, feedback=None, **parameters):
        given = {key: str(v) if hasattr(v, "is_dir") else v for key, v in parameters.items()}
        feedback = feedback or QgsProcessingFeedback()
        return processing.run(f"isoseist:{name}", given, context=context, feedback=feedback)

    return run
