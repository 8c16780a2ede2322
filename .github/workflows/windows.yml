name: Windows installer

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    runs-on: windows-latest
    env:
      CAN_SIGN: ${{ secrets.SIGNING_CERTIFICATE_BASE64 != '' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --no-progress --yes
      - name: Prepare for signing
        if: env.CAN_SIGN == 'true'
        env:
          CERTIFICATE: ${{ secrets.SIGNING_CERTIFICATE_BASE64 }}
        run: |
          $path = Join-Path $env:RUNNER_TEMP signing.pfx
          [IO.File]::WriteAllBytes($path, [Convert]::FromBase64String($env:CERTIFICATE))
          $tool = Get-ChildItem "${env:ProgramFiles(x86)}\Windows Kits\10\bin\*\x64\signtool.exe" | Select-Object -Last 1
          "SIGNING_CERTIFICATE=$path", "SIGNTOOL=$($tool.FullName)" >> $env:GITHUB_ENV
      - run: python tasks.py installer
        env:
          SIGNING_PASSWORD: ${{ secrets.SIGNING_PASSWORD }}
          SIGNING_TIMESTAMP_URL: ${{ vars.SIGNING_TIMESTAMP_URL }}
      - name: Install it, and run its self-test
        run: |
          Start-Process (Get-Item dist\*-setup.exe).FullName -ArgumentList /S -Wait
          & "$env:LOCALAPPDATA\Programs\HydroCopula\hydrocopula.exe" selftest
      - uses: actions/upload-artifact@v4
        with:
          name: HydroCopula
          path: dist/HydroCopula-*
