packages: [packages/*, tooling/*]
verifyDepsBeforeRun: install # so that a fresh clone needs one command
updateNotifier: false
shellEmulator: true # VAR=1 in scripts works on Windows too
allowBuilds: { esbuild: false, protobufjs: false, "@bufbuild/buf": false }
