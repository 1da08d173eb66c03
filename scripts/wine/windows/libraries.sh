# shellcheck shell=bash
# The commands load no DLL that is not part of Windows 10, such as MinGW's.
x86_64-w64-mingw32-objdump -p "$WINDOWS_BIN"/*.exe | sed -n 's/.*DLL Name: //p' | sort -u >loaded.txt
grep -qi kernel32 loaded.txt
fails grep -viE '^(api-ms-win-core-.*|advapi32|bcryptprimitives|cfgmgr32|kernel32|msvcrt|ntdll|setupapi|user32|userenv|ws2_32)\.dll$' loaded.txt
