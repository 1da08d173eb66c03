#!/usr/bin/env bash
# Runs each fuzz_* test whose name matches PATTERN under AFL++, one on each core.
#
#     cargo install cargo-afl
#     tests/fuzz.sh [SECONDS [PATTERN]]
#
# Findings lie in target/afl/runs/NAME/default/crashes and hangs, and a second run goes on from them.
set -euo pipefail
cd "$(dirname "$0")/.."
export seconds=${1:-300} runs=$PWD/target/afl/runs
pattern=${2:-.}

# The host's settings are left alone, and a test may prepare its samples for a while.
export AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1 AFL_SKIP_CPUFREQ=1 AFL_NO_AFFINITY=1
export AFL_NO_UI=1 AFL_AUTORESUME=1 AFL_FORKSRV_INIT_TMOUT=60000

fuzz() {
    local program=$1 test=$2 name=${2##*fuzz_}
    local run=$runs/$name
    mkdir -p "$run/samples"
    FUZZ_SAMPLES=$run/samples "$program" --exact "$test" >/dev/null
    cargo afl fuzz -V "$seconds" -t 1000+ -m 1024 -c - -i "$run/samples" -o "$run" \
        "$program" --exact "$test" --test-threads 1 >"$run/log" 2>&1 || {
        echo "$name: see $run/log"
        return 1
    }
    awk -v name="$name" '{ is[$1] = $3 } END {
        printf "%-18s %5d s %10d inputs %6d edges %3d crashes %3d hangs\n", name, is["run_time"],
            is["execs_done"], is["edges_found"], is["saved_crashes"], is["saved_hangs"]
        exit is["saved_crashes"] > 0 }' "$run/default/fuzzer_stats"
}
export -f fuzz

mkdir -p "$runs"
cargo afl test --profile fuzz --target-dir target/afl -p cpmforge --tests --no-run \
    --message-format json >"$runs/build.json"
# The language server is another process, which AFL++ cannot follow.
sed -n 's|.*"executable":"\([^"]*/deps/[^"]*\)".*|\1|p' "$runs/build.json" | grep -v '/lsp-[^/]*$' |
    while read -r program; do
        "$program" --list | sed -n 's/\(.*fuzz_.*\): test$/\1/p' | while read -r test; do
            if [[ $test =~ $pattern ]]; then printf '%s\0' "$program" "$test"; fi
        done
    done | xargs -0 -r -n 2 -P "$(nproc)" bash -c 'fuzz "$@"' fuzz
