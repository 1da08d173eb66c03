# shellcheck shell=bash
# Our tests of files and paths, some of which are only for Windows.
cd "$(dirname "$0")/../../.." || exit
# shellcheck source=scripts/cross.sh
source scripts/cross.sh
unset CPMFORGE_REQUIRE_TOOLS
CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine cargo_for $windows test --test files
