# Each target sets up what it needs: a virtual environment and, on Debian or Ubuntu, TeX.

export PYTHON ?= python3

DEMO_PACKAGES = texlive-latex-base texlive-latex-recommended texlive-pictures lmodern latexmk
TEST_PACKAGES = $(DEMO_PACKAGES) texlive-latex-extra texlive-luatex texlive-xetex \
	texlive-publishers texlive-fonts-recommended texlive-plain-generic texlive-lang-french \
	texlive-lang-spanish dvisvgm ghostscript poppler-utils git
BENCHMARKS = $(filter-out benchmarks/measure.py,$(wildcard benchmarks/*.py))

.PHONY: demo test bench docs

demo: .venv/has-texham
	@sh .ci/provide $(DEMO_PACKAGES)
	mkdir -p build
	cp examples/demo.tex build/
	.venv/bin/texham --pdf build/demo.tex

test: .venv/has-test-tools
	@sh .ci/provide $(TEST_PACKAGES)
	.venv/bin/ruff check
	.venv/bin/ruff format --check
	.venv/bin/mypy
	.venv/bin/lint-imports
	.venv/bin/pytest --numprocesses=logical --dist=worksteal

bench: .venv-bench/has-peers
	@sh .ci/provide $(DEMO_PACKAGES)
	@for script in $(BENCHMARKS); do .venv-bench/bin/python $$script || exit; done

docs: .venv/has-test-tools
	@sh .ci/provide $(DEMO_PACKAGES) poppler-utils
	.venv/bin/python docs/generate.py

.venv/bin/pip .venv-bench/bin/pip:
	@sh .ci/provide python3-venv
	$(PYTHON) -m venv $(@:/bin/pip=)

.venv/has-texham: pyproject.toml | .venv/bin/pip
	.venv/bin/pip install --quiet --editable .
	@touch $@

.venv/has-test-tools: pyproject.toml | .venv/bin/pip
	.venv/bin/pip install --quiet --editable '.[test]'
	@touch $@

# lieops and its njet declare an old Python and numpy 1, which heyoka rules out. They run without.
.venv-bench/has-peers: pyproject.toml | .venv-bench/bin/pip
	.venv-bench/bin/pip install --quiet --only-binary=heyoka --editable . \
		heyoka matplotlib scipy celmech ipython more-itertools pandas
	.venv-bench/bin/pip install --quiet --no-deps --ignore-requires-python lieops njet
	@touch $@
