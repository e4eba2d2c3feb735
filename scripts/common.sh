# Functions that the other scripts share.

# Installs those of these Debian packages that are missing.
install_missing() {
    local missing=() package
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Runs a cargo command for another platform. Debian's compiler installs beside the usual one, with the source of the
# standard library, so it can build that for any target.
cross_cargo() {
    install_missing rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64
    # blake3 would compile C for ARM, for which there is no compiler here.
    RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc RUSTC_BOOTSTRAP=1 CARGO_FEATURE_NO_NEON=1 \
        CARGO_TARGET_DIR="$cross_target_dir" /usr/bin/cargo -Zbuild-std=std,panic_abort "$@"
}
cross_target_dir="${CARGO_TARGET_DIR:-$PWD/target}/cross"

# Installs Wine and sets the variables under which `wine` runs programs in a Windows of the project's own.
prepare_wine() {
    install_missing wine wine64 gcc-mingw-w64-x86-64
    # Rust takes its random bytes from a library that Wine 8 lacks. This one passes the call on to an older function.
    local shim="$cross_target_dir/wine-shim"
    mkdir -p "$shim"
    x86_64-w64-mingw32-gcc -shared -o "$shim/bcryptprimitives.dll" -x c - -ladvapi32 <<'C'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
C
    export WINEPREFIX="$cross_target_dir/wine" WINEPATH="$shim" WINEDEBUG=-all
    # Wine would offer to download .NET and a browser engine, and would add entries to the desktop's menus.
    export WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe="
}
