RUN := $(CURDIR)/.venv/run
# A second QGIS needs only the tests that touch QGIS.
QGIS_TESTS := tests/ui tests/application tests/release/test_installing.py

.PHONY: setup demo test test-current test-conda test-latest test-windows
.PHONY: lint zip translations models bench pictures

setup:
	@bash tools/setup.sh

demo: setup
	$(RUN) isoseist scenario --model italy --name "Colfiorito 1997" \
		--lat 43.020 --lon 12.879 --i0 IX --png --pdf --out build/demo

# Many tests start a Python of their own, which may not be allowed to keep what it compiles.
test: setup
	$(RUN) python -m compileall -q core ui
	$(RUN) pytest -q --numprocesses 2

test-current:
	bash tools/test_current.sh $(QGIS_TESTS)

test-conda:
	ISOSEIST_FROM=conda bash tools/setup.sh build/conda
	ISOSEIST_QGIS=3.44 build/conda/run pytest -q --numprocesses 2 $(QGIS_TESTS)

test-windows:
	bash tools/test_windows.sh

test-latest: setup
	bash tools/test_latest.sh

# QGS105 would have plugin.py import iface, which QGIS hands to it.
# mypy names a package after its folder, so it reads the source through a link called isoseist.
lint: setup
	$(RUN) ruff check --output-format concise .
	$(RUN) ruff format --check .
	$(RUN) python tools/check_imports.py
	$(RUN) flake8 --select QGS --extend-ignore QGS105 plugin.py ui
	$(RUN) bandit --quiet --recursive core ui plugin.py __init__.py __main__.py
	link=$$(mktemp -d) && trap 'rm -r "$$link"' EXIT && ln -s "$(CURDIR)" "$$link/isoseist" && \
		cd "$$link" && $(RUN) mypy --config-file isoseist/pyproject.toml \
		--cache-dir "$(CURDIR)/.mypy_cache" isoseist

zip:
	python3 tools/package.py dist

translations: setup
	$(RUN) python tools/translations.py $(LANGUAGE_CODE)

models: setup
	$(RUN) python tools/build_models.py

bench: setup
	bash tools/bench_setup.sh
	$(RUN) python tools/benchmark.py

pictures: setup
	$(RUN) python tools/pictures.py
