/* The one function of Windows's bcryptprimitives.dll that Go's runtime needs.
 * Wine 8.0, which Debian 12 has, lacks that library. This is never shipped. */

#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) {
    return RtlGenRandom(data, (ULONG)size);
}
