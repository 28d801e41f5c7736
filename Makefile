BIN := $(CURDIR)/.venv/bin

.PHONY: setup demo test test-current test-latest lint zip translations models bench pictures

setup:
	@bash tools/setup.sh

demo: setup
	$(BIN)/isoseist scenario --model italy --name "Colfiorito 1997" \
		--lat 43.020 --lon 12.879 --i0 IX --png --pdf --out build/demo

# Many tests start a Python of their own, which may not be allowed to keep what it compiles.
test: setup
	$(BIN)/python -m compileall -q core ui
	$(BIN)/pytest -q --numprocesses 2

test-current:
	bash tools/test_current.sh

test-latest: setup
	bash tools/test_latest.sh

# QGS105 would have plugin.py import iface, which QGIS hands to it.
# mypy names a package after its folder, so it reads the source through a link called isoseist.
lint: setup
	$(BIN)/ruff check --output-format concise .
	$(BIN)/ruff format --check .
	$(BIN)/python tools/check_imports.py
	$(BIN)/flake8 --select QGS --extend-ignore QGS105 plugin.py ui
	$(BIN)/bandit --quiet --recursive core ui plugin.py __init__.py __main__.py
	link=$$(mktemp -d) && trap 'rm -r "$$link"' EXIT && ln -s "$(CURDIR)" "$$link/isoseist" && \
		cd "$$link" && $(BIN)/mypy --config-file isoseist/pyproject.toml \
		--cache-dir "$(CURDIR)/.mypy_cache" isoseist

zip:
	python3 tools/package.py dist

translations: setup
	$(BIN)/python tools/translations.py $(LANGUAGE_CODE)

models: setup
	$(BIN)/python tools/build_models.py

bench: setup
	bash tools/bench_setup.sh
	$(BIN)/python tools/benchmark.py

pictures: setup
	$(BIN)/python tools/pictures.py
