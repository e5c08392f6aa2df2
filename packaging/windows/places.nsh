; Where GEGL and GIMP look for a user's files.
!define UNINSTALL_KEYS "Software\Microsoft\Windows\CurrentVersion\Uninstall"
!define OUR_KEY "${UNINSTALL_KEYS}\Rubbersheet"
!define OPERATION rubbersheet-warp.dll
!define OPERATION_FOLDER "$Data\gegl-0.4\plug-ins"
!define PLUG_IN_FOLDER "$GimpProfile\plug-ins\rubbersheet-gimp"

Var Data        ; GLib's folder for the user's data
Var GimpProfile ; The profile in hand

; Repeats what lies between the two for each folder in `parent` that matches, with its name in $R1.
!macro ForFolders parent pattern
  Push $R0
  Push $R1
  FindFirst $R0 $R1 "${parent}\${pattern}"
  ${DoWhile} $R1 != ""
    ${If} $R1 != "."
    ${AndIf} $R1 != ".."
    ${AndIf} ${FileExists} "${parent}\$R1\*.*"
!macroend
!macro NextFolder
    ${EndIf}
    FindNext $R0 $R1
  ${Loop}
  FindClose $R0
  Pop $R1
  Pop $R0
!macroend
!define ForFolders "!insertmacro ForFolders"
!define NextFolder "!insertmacro NextFolder"

; Calls `function` with $GimpProfile set to each of GIMP 3's profiles.
!macro ForEachProfile function
  GetFunctionAddress $R9 ${function}
  !ifdef __UNINSTALL__
    Call un.VisitProfiles
  !else
    Call VisitProfiles
  !endif
!macroend
!define ForEachProfile "!insertmacro ForEachProfile"

Function FindDataFolder
  ReadEnvStr $Data XDG_DATA_HOME
  ${If} $Data == ""
    StrCpy $Data $LOCALAPPDATA
  ${Else}
    System::Call 'kernel32::GetFullPathNameW(w "$Data", i ${NSIS_MAX_STRLEN}, w .s, p 0)'
    Pop $Data
  ${EndIf}
FunctionEnd

; NSIS wants the uninstaller's functions to have names of their own.
!macro PlaceFunctions un
  ; GIMP takes a relative GIMP3_DIRECTORY to be in the home folder.
  Function ${un}FindChosenProfile
    ReadEnvStr $GimpProfile GIMP3_DIRECTORY
    ${GetRoot} $GimpProfile $0
    ${If} $GimpProfile != ""
    ${AndIf} $0 == ""
      StrCpy $GimpProfile "$PROFILE\$GimpProfile"
    ${EndIf}
  FunctionEnd

  ; Those in the folder $R8. A name such as "3.0 old" is no profile.
  Function ${un}VisitVersions
    ${ForFolders} $R8 "3.*"
      StrCpy $0 $R1 "" 2
      IntOp $0 $0 + 0
      ${If} $R1 == "3.$0"
        StrCpy $GimpProfile "$R8\$R1"
        Call $R9
      ${EndIf}
    ${NextFolder}
  FunctionEnd

  Function ${un}VisitProfiles
    StrCpy $R8 "$APPDATA\GIMP"
    Call ${un}VisitVersions
    ; Windows keeps what a program from the Microsoft Store writes in a folder of its own.
    ${ForFolders} "$LOCALAPPDATA\Packages" "GIMP.*"
      StrCpy $R8 "$LOCALAPPDATA\Packages\$R1\LocalCache\Roaming\GIMP"
      Call ${un}VisitVersions
    ${NextFolder}
    Call ${un}FindChosenProfile
    ${If} $GimpProfile != ""
    ${AndIf} ${FileExists} "$GimpProfile\*.*"
      Call $R9
    ${EndIf}
    ; The variable may have changed since the last installation.
    ReadRegStr $GimpProfile HKCU "${OUR_KEY}" ChosenProfile
    ${If} $GimpProfile != ""
    ${AndIf} ${FileExists} "$GimpProfile\*.*"
      Call $R9
    ${EndIf}
  FunctionEnd
!macroend
!insertmacro PlaceFunctions ""
!insertmacro PlaceFunctions un.
