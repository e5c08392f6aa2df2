; Messages. A silent run shows none, so each also goes to a file.
!define LOG "$TEMP\rubbersheet-setup.log"
!define EXIT_REFUSED 2
!define EXIT_SECOND_COPY 3

!macro Record text
  Push $0
  FileOpen $0 "${LOG}" a
  FileSeek $0 0 END
  FileWriteUTF16LE /BOM $0 "${text}$\r$\n"
  FileClose $0
  Pop $0
!macroend
!define Record "!insertmacro Record"

!macro Refuse text
  ${Record} "${text}"
  MessageBox MB_OK|MB_ICONSTOP "${text}" /SD IDOK
  SetErrorLevel ${EXIT_REFUSED}
  Abort
!macroend
!define Refuse "!insertmacro Refuse"
