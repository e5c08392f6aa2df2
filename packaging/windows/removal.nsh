; Removes an installation, by the names of its files, so nothing else in their folders is touched.
; It visits every profile, because a newer GIMP copies the plug-ins of the profile before.

!macro RemovalFunctions un
  ; Windows lets nobody change the file $0 while it is running.
  Function ${un}WaitUntilFree
    ${DoWhile} ${FileExists} $0
      ClearErrors
      FileOpen $1 $0 a
      ${IfNot} ${Errors}
        FileClose $1
        ${Break}
      ${EndIf}
      ${IfCmd} MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(InUse)" /SD IDCANCEL IDRETRY ${||} ${Continue} ${|}
      ${Record} "$(InUse)"
      SetErrorLevel ${EXIT_REFUSED}
      Abort
    ${Loop}
  FunctionEnd

  Function ${un}WaitForPlugIn
    StrCpy $0 "${PLUG_IN_FOLDER}\rubbersheet-gimp.exe"
    Call ${un}WaitUntilFree
  FunctionEnd

  ; Those in the folder $0.
  Function ${un}RemoveTranslations
    ${ForFolders} "$0\locale" "*"
      Delete "$0\locale\$R1\LC_MESSAGES\rubbersheet.mo"
      RMDir "$0\locale\$R1\LC_MESSAGES"
      RMDir "$0\locale\$R1"
    ${NextFolder}
    RMDir "$0\locale"
  FunctionEnd

  Function ${un}RemovePlugIn
    StrCpy $0 "${PLUG_IN_FOLDER}"
    Call ${un}RemoveTranslations
    Delete "$0\rubbersheet-gimp.exe"
    RMDir $0
  FunctionEnd

  ; All or nothing: a plug-in without its operation is of no use.
  Function ${un}RemoveFiles
    StrCpy $0 "${OPERATION_FOLDER}\${OPERATION}"
    Call ${un}WaitUntilFree
    StrCpy $0 "$INSTDIR\rubbersheet.exe"
    Call ${un}WaitUntilFree
    ${ForEachProfile} ${un}WaitForPlugIn

    ${ForEachProfile} ${un}RemovePlugIn
    Delete "${OPERATION_FOLDER}\${OPERATION}"
    StrCpy $0 $INSTDIR
    Call ${un}RemoveTranslations
    Delete "$INSTDIR\rubbersheet.exe"
    Delete "$INSTDIR\licenses.txt"
  FunctionEnd
!macroend
!insertmacro RemovalFunctions ""
!insertmacro RemovalFunctions un.
