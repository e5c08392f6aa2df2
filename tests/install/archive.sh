#!/usr/bin/env bash
# Does with the Linux archive $1 what its users do.
set -euo pipefail
archive=$(realpath "$1")
warps=$PWD/tests/install/warps.sh
picture=$PWD/tests/fixtures/format-1/input.png
. tests/install/clean_root.sh

as_user tar -xf "$archive"
unpacked=$home/$(basename "$archive" .tar.gz)

echo "-- Installing and uninstalling leave nothing"
before=$(find . | sort)
as_user "$unpacked/install"
as_user "$unpacked/install" --uninstall
diff <(echo "$before") <(find . | sort)

echo "-- The system's GIMP, with the unpacked folder out of the way"
as_user "$unpacked/install" >/dev/null
mv "$unpacked" "$unpacked.gone"
as_user "$warps"
says 'libvips.so.42: cannot open' as_user rubbersheet warp "$picture" -o out.png --points '0,0 1,1'
mv "$unpacked.gone" "$unpacked"

echo "-- The same GIMP, told to use the folders of a Flatpak and of a Snap"
flatpak=$home/.var/app/org.gimp.GIMP snap=$home/snap/gimp/current
as_user mkdir -p "$flatpak/config/GIMP/3.0" snap/gimp/1/.config/GIMP/3.0
as_user ln -s 1 "$snap"
# This spares GIMP asking all its own plug-ins again.
for config in "$flatpak/config" "$snap/.config"; do as_user cp .config/GIMP/3.0/pluginrc "$config/GIMP/3.0"; done
as_user "$unpacked/install" >/dev/null
as_user XDG_DATA_HOME="$flatpak/data" XDG_CONFIG_HOME="$flatpak/config" "$warps"
as_user XDG_DATA_HOME="$snap/.local/share" XDG_CONFIG_HOME="$snap/.config" "$warps"

echo "-- The same GIMP, with an AppImage's environment"
app=$home/squashfs-root
as_user mkdir -p "$app$libraries"
as_user cp -r $libraries/gegl-0.4 "$app$libraries"
as_user touch "$app/AppRun"
like_appimage=(APPDIR="$app" LD_LINUX=/lib64/ld-linux-x86-64.so.2 GEGL_PATH="$app$libraries/gegl-0.4")
says 'this AppImage loads none' as_user "${like_appimage[@]}" APPIMAGE=GIMP.AppImage "$warps"
as_user "$unpacked/install" --appimage squashfs-root >/dev/null
as_user "${like_appimage[@]}" "$warps"
mv $libraries/libgimp*.so* "$app$libraries"
says 'must be run by GIMP' as_user "${like_appimage[@]}" .config/GIMP/3.0/plug-ins/rubbersheet-gimp/rubbersheet-gimp
mv "$app$libraries"/libgimp*.so* $libraries

echo "-- Beside a copy for the whole system"
cp "$unpacked/rubbersheet-warp.so" $libraries/gegl-0.4
says 'also installed for the whole system' as_user "$unpacked/install"
as_user "$warps"
rm $libraries/gegl-0.4/rubbersheet-warp.so

echo "-- With libvips, then with one whose cfitsio has another soname, and in German"
apt_install libvips-tools locales gettext-base >/dev/null
as_user rubbersheet warp "$picture" -o 'tête en bas.png' --points '0,0 96,64 96,64 0,0'
vips rot "$picture" turned.v d180
vips relational turned.v 'tête en bas.png' same.v equal
[ "$(vips min same.v)" = 255.000000 ]
mkdir /tmp/other
sed 's/libcfitsio\.so\.10/libcfitsio.so.99/' $libraries/libvips.so.42 >/tmp/other/libvips.so.42
sed 's/libcfitsio\.so\.10/libcfitsio.so.99/' $libraries/libcfitsio.so.10 >/tmp/other/libcfitsio.so.99
rm $libraries/libcfitsio.so*
as_user LD_LIBRARY_PATH=/tmp/other rubbersheet warp "$picture" -o 'other soname.fits' --points '0,0 1,1'
localedef -i de_DE -f UTF-8 de_DE.UTF-8
says Aufruf: as_user LANG=de_DE.UTF-8 rubbersheet --help
says 'Starten Sie GIMP neu' as_user LANG=de_DE.UTF-8 "$unpacked/install"
says Glättung as_user LANG=de_DE.UTF-8 XDG_DATA_HOME="$flatpak/data" gimp-console -i --quit \
  --batch-interpreter python-fu-eval \
  -b 'print(Gimp.get_pdb().lookup_procedure("plug-in-rubbersheet").find_argument("smoothing").nick)'

as_user .local/share/rubbersheet/uninstall
left=$(find . -iname '*rubbersheet*' -not -path "./${unpacked##*/}*")
[ -z "$left" ] || { echo "Left behind: $left" >&2 && exit 1; }
