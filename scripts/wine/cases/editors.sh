# shellcheck shell=bash
# The language server and the debug adapter, on pipes.
framed '{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}' \
    '{"jsonrpc":"2.0","method":"initialized","params":{}}' \
    '{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{"textDocument":
        {"uri":"untitled:TYPO.ASM","languageId":"asm80","version":1,"text":"LOOP: JNZ LOPP\r\n"}}}' \
    '{"jsonrpc":"2.0","id":2,"method":"shutdown"}' \
    '{"jsonrpc":"2.0","method":"exit"}' | asm80 --lsp | tee lsp.txt
grep -q 'is not defined' lsp.txt

cd hello || exit
# The adapter ends with its input, so that is held open until the guest has run.
# shellcheck disable=SC2094
{
    framed '{"seq":1,"type":"request","command":"initialize","arguments":{}}' \
        '{"seq":2,"type":"request","command":"launch","arguments":{"program":"HELLO.ASM"}}' \
        '{"seq":3,"type":"request","command":"configurationDone"}'
    eventually grep -qs terminated dap.txt
} | emu80 --dap | cat >dap.txt
grep -q 'Hello from the 8080' dap.txt
