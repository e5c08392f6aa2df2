; Finds copies inside GIMP's own folder. GEGL loads that folder first, so such a copy wins over the
; user's. Removing it may need an administrator, and it may be another user's, so it is only named.

Var Copies

; Notes the path $1, once, if it exists.
Function NoteCopy
  ${If} ${FileExists} $1
    ClearErrors
    ${WordFind} "$Copies$\r$\n" "$\r$\n$1$\r$\n" "E+1{" $2
    ${If} ${Errors}
      StrCpy $Copies "$Copies$\r$\n$1"
    ${EndIf}
  ${EndIf}
FunctionEnd

; In the GIMP whose folder is $0.
Function LookInGimp
  StrCpy $1 $0 "" -1
  ${If} $1 == "\"
    StrCpy $0 $0 -1
  ${EndIf}
  StrCpy $1 "$0\lib\gegl-0.4\${OPERATION}"
  Call NoteCopy
  StrCpy $1 "$0\lib\gimp\3.0\plug-ins\rubbersheet-gimp"
  Call NoteCopy
FunctionEnd

; GIMP's installer has the key GIMP-3_is1, and GIMP-3.1_is1 or the like for a development version.
!macro LookInRegistered root
  ${For} $3 0 99999
    EnumRegKey $4 ${root} "${UNINSTALL_KEYS}" $3
    ${IfThen} $4 == "" ${|} ${Break} ${|}
    StrCpy $0 $4 6
    ${If} $0 == "GIMP-3"
      ReadRegStr $0 ${root} "${UNINSTALL_KEYS}\$4" InstallLocation
      ${IfThen} $0 != "" ${|} Call LookInGimp ${|}
    ${EndIf}
  ${Next}
!macroend

!macro LookInUsual parent
  ${ForFolders} "${parent}" "GIMP 3*"
    StrCpy $0 "${parent}\$R1"
    Call LookInGimp
  ${NextFolder}
!macroend

Function TellOfSecondCopies
  !insertmacro LookInRegistered HKCU
  !insertmacro LookInRegistered HKLM
  !insertmacro LookInUsual $PROGRAMFILES64
  !insertmacro LookInUsual "$LOCALAPPDATA\Programs"
  ${If} $Copies != ""
    ${Record} "$(SecondCopy)$\r$\n$Copies"
    MessageBox MB_OK|MB_ICONEXCLAMATION "$(SecondCopy)$\r$\n$Copies" /SD IDOK
    SetErrorLevel ${EXIT_SECOND_COPY}
  ${EndIf}
FunctionEnd
