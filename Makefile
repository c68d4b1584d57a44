# The project's checks. `make tools` installs what they need besides Rust; CONTRIBUTING.md lists them.
.PHONY: test lint docs licences page wheel python released parts figures fuzz bench tools
export PYTHONDONTWRITEBYTECODE = 1
# The tests' build is optimised, so it serves for the other checks too.
export RECOGNIZE = $(CURDIR)/target/debug/recognize
BIN = target/python/bin
# The lints have a build folder of their own, so that they can run beside the tests.
CHECK = CARGO_TARGET_DIR=$(CURDIR)/target/lint
WHEEL = target/wheel

test:
	cargo test

lint:
	cargo fmt --all --check
	cargo fmt --check --manifest-path fuzz/Cargo.toml
	$(CHECK) cargo clippy --locked --workspace --all-targets -- -D warnings
	$(CHECK) cargo clippy --locked --manifest-path fuzz/Cargo.toml --no-default-features -- -D warnings
	$(CHECK) cargo clippy --locked --no-default-features -- -D warnings
	$(CHECK) cargo clippy --locked --features cuda,dfdx/ci-check -- -D warnings
	shellcheck .ci/run .ci/parts .ci/score .ci/cuda fuzz/run
	$(BIN)/ruff check --quiet --no-cache .ci/sizes .ci/plans benches/peers benches python tools
	for source in benches/shapes.py python/recognize tools/licences.py tools/airframe tools/machine tools/rule_parts \
			tools/whole_parts; do \
		$(BIN)/mypy --strict --ignore-missing-imports --cache-dir target/mypy $$source || exit 1; \
	done
	npm run --silent lint

docs:
	$(CHECK) RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps --lib

licences:
	cargo metadata --locked --all-features --format-version 1 | python3 tools/licences.py

$(RECOGNIZE): FORCE
	cargo test --locked --no-run --quiet
FORCE:

page: $(RECOGNIZE)
	npm test

# The wheel's crates have other features than the tests', so they are built again; unoptimised, that is quick.
wheel:
	python3 -m venv --clear $(WHEEL)
	CARGO_TARGET_DIR=$(CURDIR)/target/unoptimised CARGO_PROFILE_DEV_OPT_LEVEL=0 MATURIN_PEP517_ARGS="--profile dev" \
		$(WHEEL)/bin/pip install -q --disable-pip-version-check ./python pytest

python: wheel $(RECOGNIZE)
	$(WHEEL)/bin/pytest -q -p no:cacheprovider python/tests

released: wheel $(RECOGNIZE)
	../shared/tools/unpack target/data released
	for release in target/data/released/*; do \
		$(CHECK) ../shared/tools/released $(RECOGNIZE) $$release --library --python $(WHEEL)/bin/python || exit 1; \
	done

parts:
	bash .ci/parts

figures: parts $(RECOGNIZE)
	bash .ci/score $(RECOGNIZE)

fuzz:
	for target in step pipeline rules model; do bash fuzz/run $$target || exit 1; done

bench:
	cargo build --release
	../shared/tools/unpack target/data real shop frames mfcadpp
	$(BIN)/python benches/peers target/data --no-quiddity

# build123d, which disturbs parts for the figures, needs another Open CASCADE than cadquery does.
tools:
	python3 -m venv target/python
	$(BIN)/pip install -q --disable-pip-version-check -r tools/requirements.txt
	python3 -m venv target/build123d
	target/build123d/bin/pip install -q --disable-pip-version-check build123d==0.14.0
	npm ci --silent --no-audit --no-fund
