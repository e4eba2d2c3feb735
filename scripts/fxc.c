// Compiles HLSL from stdin with the d3dcompiler_47.dll beside this program, as wgpu's DirectX 12 back end does.
// Usage: fxc.exe ENTRY-POINT PROFILE < SOURCE

#define COBJMACROS
#include <d3dcompiler.h>
#include <stdio.h>

static char source[1 << 22];

int main(int count, char **arguments) {
    size_t length = fread(source, 1, sizeof source, stdin);
    if (count != 3 || !feof(stdin)) {
        fputs("usage: fxc.exe ENTRY-POINT PROFILE < SOURCE, with a source of less than 4 MB\n", stderr);
        return 2;
    }
    ID3DBlob *code = NULL, *messages = NULL;
    DWORD start = GetTickCount();
    HRESULT result = D3DCompile(source, length, "shader", NULL, NULL, arguments[1], arguments[2],
                                D3DCOMPILE_ENABLE_STRICTNESS, 0, &code, &messages);
    if (messages) {
        fputs(ID3D10Blob_GetBufferPointer(messages), stderr);
    }
    if (FAILED(result)) {
        return 1;
    }
    printf("compiled to %zu bytes in %.1f s\n", ID3D10Blob_GetBufferSize(code), (GetTickCount() - start) / 1e3);
    return 0;
}
