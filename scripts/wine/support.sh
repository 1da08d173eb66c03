# shellcheck shell=bash
# What check.sh gives each of its scripts.
unset BASH_ENV
set -Eeuo pipefail
trap 'echo "failed with status $?: $BASH_COMMAND" >&2' ERR

# fails COMMAND...: the command must refuse, with a status of its own and not by crashing.
fails() {
    local status=0
    "$@" || status=$?
    echo "status $status"
    [ $status = 1 ] || [ $status = 2 ]
}

# eventually COMMAND...: waits until the command succeeds, for 30 seconds at most.
eventually() {
    local deadline=$((SECONDS + 30))
    until "$@"; do
        [ $SECONDS -lt $deadline ] || { echo "never true: $*" >&2; return 1; }
        sleep 0.05
    done
}

# framed JSON...: messages for the language server or the debug adapter.
framed() {
    local message
    for message; do
        printf 'Content-Length: %d\r\n\r\n%s' ${#message} "$message"
    done
}
