; Messages. A silent run shows none, so each also goes to a file.
!define LOG "$TEMP\rubbersheet-setup.log"
!define EXIT_REFUSED 2
!define EXIT_SECOND_COPY 3

Var LogFile

!macro Record text
  FileOpen $LogFile "${LOG}" a
  FileSeek $LogFile 0 END
  FileWriteUTF16LE /BOM $LogFile "${text}$\r$\n"
  FileClose $LogFile
!macroend
!define Record "!insertmacro Record"

!macro Refuse text
  ${Record} "${text}"
  MessageBox MB_OK|MB_ICONSTOP "${text}" /SD IDOK
  SetErrorLevel ${EXIT_REFUSED}
  Abort
!macroend
!define Refuse "!insertmacro Refuse"
