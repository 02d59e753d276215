# Set either variable before the recipe: just config=/etc/velohop/pipeline.toml refresh germany

set positional-arguments

config := env("VELOHOP_CONFIG", "pipeline.toml")
velohop := env("VELOHOP", "cargo run --release --locked --quiet --bin velohop --")

# List the recipes
default:
    @{{ just_executable() }} --list --unsorted

# Build a made-up town and show journeys in it
demo *flags:
    {{ velohop }} demo "$@"

# Download, build and publish a region of the configuration
build region *flags:
    {{ velohop }} build --config {{ quote(config) }} "$@"

# Build the preset for Germany
build-germany *flags:
    {{ velohop }} build germany --config {{ quote(config) }} "$@"

# Build the preset for Switzerland
build-switzerland *flags:
    {{ velohop }} build switzerland --config {{ quote(config) }} "$@"

# Build the preset for London
build-london *flags:
    {{ velohop }} build london --config {{ quote(config) }} "$@"

# For cron: build what has changed, or else from the good copies, and fail unless all is well
refresh region *flags:
    {{ velohop }} build --config {{ quote(config) }} "$@" || { failed=$?; {{ velohop }} build --config {{ quote(config) }} "$1" --offline --quiet; exit $failed; }
    {{ velohop }} status --config {{ quote(config) }} "$1"

# Measure the build and the queries of a region
bench *flags:
    {{ velohop }} bench --config {{ quote(config) }} "$@"

# Write and build a synthetic country: small, swiss or german. --feed and --map name what is tiled
country size *flags:
    {{ velohop }} country --out "countries/$1" "$@"
    {{ velohop }} build "$1" --config "countries/$1/pipeline.toml"

# Run build-germany on the files of `velohop country rehearsal`, served on loopback
rehearse folder *flags:
    JUST={{ quote(just_executable()) }} python3 benches/rehearse.py "$@"

# Measure a cold plan, a matrix and the server, given a published region and its export
bench-queries region_dir export_dir *flags:
    cargo build --release --locked --quiet
    python3 benches/queries.py "$@"

# Run the tests that need only cargo
test *flags:
    cargo test --locked "$@"

# Run the germany preset's own recipe against a loopback server
test-preset:
    JUST={{ quote(just_executable()) }} cargo test --locked --test it -- --ignored the_germany_recipe

# Plan a journey by clicking, in headless Chromium
test-browser:
    cargo test --locked --test it --no-run
    cd web && npm ci && npm test

# Build the wheel, install it in a fresh environment, and check its tests, example and types
test-python:
    python/test.sh

# Build a region on a Slurm of its own, cancel a job, and compare with a local build
test-slurm *config_and_region:
    VELOHOP={{ quote(velohop) }} tests/slurm/run.sh "$@"

# Check formatting, lints and types
lint:
    cargo fmt --all --check
    cargo clippy --locked --workspace --all-targets -- -D warnings
    shellcheck .ci/run tests/slurm/*.sh python/test.sh
    ruff check benches python && ruff format --check benches python
    mypy --strict --cache-dir target/mypy --exclude python_matrix benches
    cd web && npm ci && npm run lint

# Run a target of fuzz/ for so many seconds
fuzz target seconds="600":
    mkdir -p fuzz/corpus/{{ target }}
    cargo fuzz run --fuzz-dir fuzz/.crate -s none {{ target }} fuzz/corpus/{{ target }} fixtures/seeds/{{ target }} -- -max_total_time={{ seconds }} -max_len=8192 {{ if target == "realtime" { "-dict=fuzz/realtime.dict" } else { "" } }}

# Write schemas/ anew from the types
schemas:
    UPDATE_SCHEMAS=1 cargo test --locked --lib --test it schema
