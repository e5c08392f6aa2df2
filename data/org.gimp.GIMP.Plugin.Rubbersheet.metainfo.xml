<?xml version="1.0" encoding="UTF-8"?>
<component type="addon">
  <id>org.gimp.GIMP.Plugin.Rubbersheet</id>
  <extends>org.gimp.GIMP</extends>
  <name>Rubbersheet</name>
  <summary>Warp an image so that chosen points land on chosen places</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>LGPL-3.0-or-later</project_license>
  <description>
    <p>
      Mark points and say where each should go, and the image follows smoothly. Reshape a portrait,
      pose a figure, straighten a page, or align scans, maps and star fields. The warp is a filter
      that stays editable, and it also runs from the gegl command.
    </p>
  </description>
  <provides>
    <binary>rubbersheet</binary>
  </provides>
  <translation type="gettext">rubbersheet</translation>
  <releases>
    <release version="0.3.0" date="2026-12-24" type="development"/>
    <release version="0.2.0" date="2026-12-21"/>
    <release version="0.1.0" date="2026-12-20"/>
  </releases>
</component>
