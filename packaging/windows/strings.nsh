; The installer's own sentences. Windows's display language picks among them.
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE French
!insertmacro MUI_LANGUAGE German
!insertmacro MUI_LANGUAGE Spanish

LangString Welcome ${LANG_ENGLISH} "This installs Rubbersheet for you alone, in each of your GIMP 3 profiles. It needs no administrator.$\r$\n$\r$\nClose GIMP first."
LangString Welcome ${LANG_FRENCH} "Rubbersheet va être installé pour vous uniquement, dans chacun de vos profils GIMP 3. Aucun droit d’administrateur n’est requis.$\r$\n$\r$\nFermez d’abord GIMP."
LangString Welcome ${LANG_GERMAN} "Rubbersheet wird nur für Sie installiert, in jedem Ihrer Profile von GIMP 3. Administratorrechte sind nicht nötig.$\r$\n$\r$\nSchließen Sie zuerst GIMP."
LangString Welcome ${LANG_SPANISH} "Rubbersheet se instalará solo para usted, en cada uno de sus perfiles de GIMP 3. No hace falta ser administrador.$\r$\n$\r$\nCierre antes GIMP."

LangString Finished ${LANG_ENGLISH} "Start GIMP, and look under Filters > Distorts.$\r$\n$\r$\nThe command is $INSTDIR\rubbersheet.exe"
LangString Finished ${LANG_FRENCH} "Lancez GIMP et ouvrez Filtres > Distorsions.$\r$\n$\r$\nLa commande est $INSTDIR\rubbersheet.exe"
LangString Finished ${LANG_GERMAN} "Starten Sie GIMP und öffnen Sie Filter > Verzerren.$\r$\n$\r$\nDer Befehl ist $INSTDIR\rubbersheet.exe"
LangString Finished ${LANG_SPANISH} "Inicie GIMP y abra Filtros > Distorsiones.$\r$\n$\r$\nLa orden es $INSTDIR\rubbersheet.exe"

LangString NoProfile ${LANG_ENGLISH} "No profile of GIMP 3 was found in $APPDATA\GIMP. Start GIMP 3 once, close it, and run this installer again."
LangString NoProfile ${LANG_FRENCH} "Aucun profil de GIMP 3 n’a été trouvé dans $APPDATA\GIMP. Lancez GIMP 3 une fois, fermez-le, puis relancez cette installation."
LangString NoProfile ${LANG_GERMAN} "In $APPDATA\GIMP wurde kein Profil von GIMP 3 gefunden. Starten Sie GIMP 3 einmal, schließen Sie es und wiederholen Sie die Installation."
LangString NoProfile ${LANG_SPANISH} "No se encontró ningún perfil de GIMP 3 en $APPDATA\GIMP. Inicie GIMP 3 una vez, ciérrelo y vuelva a ejecutar este instalador."

LangString WrongProcessor ${LANG_ENGLISH} "This Rubbersheet is for Intel and AMD processors. GIMP for ARM cannot load it."
LangString WrongProcessor ${LANG_FRENCH} "Ce Rubbersheet est destiné aux processeurs Intel et AMD. GIMP pour ARM ne peut pas le charger."
LangString WrongProcessor ${LANG_GERMAN} "Dieses Rubbersheet ist für Prozessoren von Intel und AMD. GIMP für ARM kann es nicht laden."
LangString WrongProcessor ${LANG_SPANISH} "Este Rubbersheet es para procesadores Intel y AMD. GIMP para ARM no puede cargarlo."

LangString InUse ${LANG_ENGLISH} "$0 is in use or read-only. Close GIMP and try again."
LangString InUse ${LANG_FRENCH} "$0 est en cours d’utilisation ou en lecture seule. Fermez GIMP et réessayez."
LangString InUse ${LANG_GERMAN} "$0 wird gerade verwendet oder ist schreibgeschützt. Schließen Sie GIMP und versuchen Sie es erneut."
LangString InUse ${LANG_SPANISH} "$0 está en uso o es de solo lectura. Cierre GIMP y vuelva a intentarlo."

LangString SecondCopy ${LANG_ENGLISH} "Rubbersheet is installed, but GIMP’s own folder holds a second copy, which GIMP may use instead. Delete the following, as an administrator if need be:"
LangString SecondCopy ${LANG_FRENCH} "Rubbersheet est installé, mais le dossier de GIMP contient une seconde copie, que GIMP risque d’utiliser à sa place. Supprimez ce qui suit, au besoin en tant qu’administrateur :"
LangString SecondCopy ${LANG_GERMAN} "Rubbersheet ist installiert, aber im Ordner von GIMP liegt eine zweite Kopie, die GIMP stattdessen verwenden könnte. Löschen Sie Folgendes, falls nötig als Administrator:"
LangString SecondCopy ${LANG_SPANISH} "Rubbersheet está instalado, pero la carpeta de GIMP contiene una segunda copia, que GIMP podría usar en su lugar. Elimine lo siguiente, como administrador si es necesario:"
