; Installs Rubbersheet for one user. It is given VERSION, FILES (the unpacked zip) and OUTPUT.
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
AllowSkipFiles off
ShowInstDetails show
Name "Rubbersheet ${VERSION}"
OutFile "${OUTPUT}"
BrandingText "Rubbersheet ${VERSION}"

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 ProductName Rubbersheet
VIAddVersionKey /LANG=0 FileDescription "Rubbersheet for GIMP 3"
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 LegalCopyright "The Rubbersheet project, LGPL-3.0-or-later"

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WordFunc.nsh
!include x64.nsh

!define MUI_WELCOMEPAGE_TEXT "$(Welcome)"
!define MUI_FINISHPAGE_TEXT "$(Finished)"
!define MUI_FINISHPAGE_TEXT_LARGE
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES

!include strings.nsh
!include telling.nsh
!include places.nsh
!include removal.nsh
!include second_copy.nsh

Var Count

Function .onInit
  Delete "${LOG}"
  Call FindDataFolder
  ; The operation looks for its translations here, so the folder is no choice.
  StrCpy $INSTDIR "$Data\rubbersheet"
  ${If} ${IsNativeARM64}
    ${Refuse} "$(WrongProcessor)"
  ${EndIf}
  ; A profile that we made would keep GIMP from bringing an older one's settings along.
  StrCpy $Count 0
  ${ForEachProfile} CountProfile
  ${If} $Count = 0
    ${Refuse} "$(NoProfile)"
  ${EndIf}
FunctionEnd

Function CountProfile
  IntOp $Count $Count + 1
FunctionEnd

Function InstallPlugIn
  SetOutPath "${PLUG_IN_FOLDER}"
  File /r "${FILES}/rubbersheet-gimp/*"
FunctionEnd

Section
  Call RemoveFiles
  SetOutPath $INSTDIR
  File /r "${FILES}/rubbersheet/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKCU "${OUR_KEY}" DisplayName Rubbersheet
  WriteRegStr HKCU "${OUR_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${OUR_KEY}" Publisher "The Rubbersheet project"
  WriteRegStr HKCU "${OUR_KEY}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${OUR_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${OUR_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${OUR_KEY}" NoModify 1
  WriteRegDWORD HKCU "${OUR_KEY}" NoRepair 1
  Call FindChosenProfile
  WriteRegStr HKCU "${OUR_KEY}" ChosenProfile $GimpProfile

  SetOutPath "${OPERATION_FOLDER}"
  File "${FILES}/gegl-0.4/plug-ins/${OPERATION}"
  ${ForEachProfile} InstallPlugIn
  Call TellOfSecondCopies
SectionEnd

Section Uninstall
  Delete "${LOG}"
  ${GetParent} $INSTDIR $Data
  Call un.RemoveFiles
  Delete "$INSTDIR\uninstall.exe"
  RMDir $INSTDIR
  DeleteRegKey HKCU "${OUR_KEY}"
SectionEnd
