; build.py defines VERSION, SOURCE, ASSETS and OUT, and writes remove.nsh, which names every installed file.
Unicode true
!ifdef AMD64
  Target amd64-unicode
!endif
!include MUI2.nsh
!include LogicLib.nsh
!include FileFunc.nsh

!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\HydroCopula"
!define TYPE "Software\Classes\HydroCopula.Project"
!define WINDOW "$INSTDIR\hydrocopula-gui.exe"

Name "HydroCopula"
OutFile "${OUT}"
RequestExecutionLevel user
ManifestDPIAware true
InstallDir "$LOCALAPPDATA\Programs\HydroCopula"
InstallDirRegKey HKCU "${KEY}" InstallLocation
SetCompressor /SOLID lzma
BrandingText "HydroCopula ${VERSION}"
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "HydroCopula"
VIAddVersionKey FileDescription "HydroCopula setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "MIT licence"

!define MUI_ICON "${ASSETS}/icon.ico"
!define MUI_UNICON "${ASSETS}/icon.ico"
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running program cannot be opened for writing.
!macro StopIfRunning program
  ${If} ${FileExists} "${program}"
    ClearErrors
    FileOpen $1 "${program}" a
    ${If} ${Errors}
      MessageBox MB_OK|MB_ICONEXCLAMATION "HydroCopula is running. Close it, and try again." /SD IDOK
      SetErrorLevel 2
      Abort
    ${EndIf}
    FileClose $1
  ${EndIf}
!macroend

!macro RefreshAssociations
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
!macroend

Section
  ; An older version removes its own files first, so that none of its libraries is left to be loaded.
  ReadRegStr $0 HKCU "${KEY}" InstallLocation
  ${If} $0 != ""
  ${AndIf} ${FileExists} "$0\uninstall.exe"
    !insertmacro StopIfRunning "$0\hydrocopula-gui.exe"
    !insertmacro StopIfRunning "$0\hydrocopula.exe"
    ExecWait '"$0\uninstall.exe" /S _?=$0'
    Delete "$0\uninstall.exe"
    RMDir "$0"
  ${EndIf}

  SetOutPath "$INSTDIR"
  File /r "${SOURCE}"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\HydroCopula.lnk" "${WINDOW}"

  WriteRegStr HKCU "Software\Classes\.hcp" "" "HydroCopula.Project"
  WriteRegStr HKCU "${TYPE}" "" "HydroCopula project"
  WriteRegStr HKCU "${TYPE}\DefaultIcon" "" "${WINDOW},0"
  WriteRegStr HKCU "${TYPE}\shell\open\command" "" '"${WINDOW}" "%1"'
  !insertmacro RefreshAssociations

  WriteRegStr HKCU "${KEY}" DisplayName "HydroCopula"
  WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${KEY}" DisplayIcon "${WINDOW}"
  WriteRegStr HKCU "${KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${KEY}" NoModify 1
  WriteRegDWORD HKCU "${KEY}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro StopIfRunning "${WINDOW}"
  !insertmacro StopIfRunning "$INSTDIR\hydrocopula.exe"
  !include /CHARSET=UTF8 "${ASSETS}/remove.nsh"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\HydroCopula.lnk"

  ReadRegStr $0 HKCU "Software\Classes\.hcp" ""
  ${If} $0 == "HydroCopula.Project"
    DeleteRegKey HKCU "Software\Classes\.hcp"
  ${EndIf}
  DeleteRegKey HKCU "${TYPE}"
  DeleteRegKey HKCU "${KEY}"
  !insertmacro RefreshAssociations
SectionEnd
