SOURCES := $(shell find api cli designs dsl emit project scripts sim-tests -name '*.ts' ! -name '*.test.ts')
ARCSMITH := node dist/cli/main.js

.PHONY: build demo test test-full lint bench rank simulators clean

build: dist/cli/main.js

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund

dist/cli/main.js: node_modules/.package-lock.json tsconfig.json $(SOURCES)
	npm run --silent build

demo: build
	$(ARCSMITH) generate sincos --format q1.15 -o build
	$(ARCSMITH) verify sincos --format q1.15 --exhaustive

simulators:
	scripts/install-tools.sh iverilog verilator g++ ccache git yosys opensta qflow-tech-osu018 nextpnr-ice40

test: build simulators
	npx vitest run

test-full: build simulators
	ARCSMITH_TESTS=full npx vitest run

lint: node_modules/.package-lock.json
	npx eslint .
	npx prettier --check .
	npx tsc --noEmit

# ONLY=pattern renews just the rows that match, such as "generate" or "report exp".
bench: build
	scripts/install-tools.sh iverilog yosys opensta qflow-tech-osu018 nextpnr-ice40
	npx tsx bench/main.ts "$$ONLY"
	npx prettier --write --log-level warn docs/benchmarks.md

# After a change to a method or to the area and delay models.
rank: node_modules/.package-lock.json
	npx tsx bench/rank-methods.ts $(ONLY)

clean:
	rm -rf build dist
