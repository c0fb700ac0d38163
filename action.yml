name: relgen
description: Hash built archives, write the files that installers look for, sign them and publish them
branding:
  icon: package
  color: blue

# Keys and tokens come from the step's "env", such as RELGEN_MINISIGN_KEY and GITHUB_TOKEN.
inputs:
  command:
    description: emit, publish, rehearse, status, or install, which only puts relgen on the PATH
    default: emit
  config:
    description: The description to read
    default: relgen.yaml
  dist:
    description: The folder of built files, if not the description's
  out:
    description: The folder to write to, if not the description's
  version:
    description: The version, if not that of the tag or the built files
  tag:
    description: The release's git tag, if not the one that is being built
  only:
    description: Some of the description's formats, or else its destinations, with commas between them
  strict:
    description: With true, a warning of emit fails the step
    default: "true"
  no-sign:
    description: With true, nothing is signed
    default: "false"
  dry-run:
    description: With true, nothing is written or sent
    default: "false"
  working-directory:
    description: The folder to run in, from which the assets' paths start
    default: .

outputs:
  version:
    description: The release's version
    value: ${{ steps.run.outputs.version }}
  tag:
    description: The tag that the links use
    value: ${{ steps.run.outputs.tag }}
  prerelease:
    description: true for a pre-release, and else false
    value: ${{ steps.run.outputs.prerelease }}
  assets:
    description: After emit, the paths of the release's files, one per line
    value: ${{ steps.run.outputs.assets }}
  record:
    description: After emit, the paths of the record and its signatures, one per line
    value: ${{ steps.run.outputs.record }}

runs:
  using: composite
  steps:
    # These contexts are right only under "env", and only before a step with "uses".
    - id: download
      name: Download relgen
      shell: bash
      env:
        ACTION_REPOSITORY: ${{ github.action_repository }}
        ACTION_REF: ${{ github.action_ref }}
      run: bash "$GITHUB_ACTION_PATH/action-download.sh"

    - id: go
      if: steps.download.outputs.build == 'true'
      name: Look for Go
      shell: bash
      run: command -v go >/dev/null || echo missing=true >>"$GITHUB_OUTPUT"

    - if: steps.go.outputs.missing == 'true'
      uses: actions/setup-go@v7
      with:
        go-version: stable
        cache: false

    - if: steps.download.outputs.build == 'true'
      name: Build relgen
      shell: bash
      run: |
        # The job's own settings may be for another platform.
        unset GOOS GOARCH GOFLAGS
        export CGO_ENABLED=0 GOWORK=off GOTOOLCHAIN=auto

        # The go command fetches the newest Go for this build alone, so later steps keep the job's own.
        cd "$RUNNER_TEMP" || exit
        if newest=$(go list -m -f '{{.Version}}' go@latest); then
          GOTOOLCHAIN=go$newest+auto
        else
          echo "The newest Go cannot be looked up, so the build takes one that go.mod allows."
        fi

        cd "$GITHUB_ACTION_PATH" || exit
        go build -buildvcs=false -o "$RUNNER_TEMP/relgen-bin/" ./cmd/relgen
        echo "$RUNNER_TEMP/relgen-bin" >>"$GITHUB_PATH"
        echo "Built relgen with $(go env GOVERSION)."

    - id: run
      name: Run relgen
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        INPUT_COMMAND: ${{ inputs.command }}
        INPUT_CONFIG: ${{ inputs.config }}
        INPUT_DIST: ${{ inputs.dist }}
        INPUT_OUT: ${{ inputs.out }}
        INPUT_VERSION: ${{ inputs.version }}
        INPUT_TAG: ${{ inputs.tag }}
        INPUT_ONLY: ${{ inputs.only }}
        INPUT_STRICT: ${{ inputs.strict }}
        INPUT_NO_SIGN: ${{ inputs.no-sign }}
        INPUT_DRY_RUN: ${{ inputs.dry-run }}
      run: |
        folders=(--dist="$INPUT_DIST" --out="$INPUT_OUT")
        case $INPUT_COMMAND in
        install) exit ;;
        emit) set -- emit "${folders[@]}" --dry-run="$INPUT_DRY_RUN" \
          --tag="$INPUT_TAG" --strict="$INPUT_STRICT" --no-sign="$INPUT_NO_SIGN" ;;
        publish) set -- publish "${folders[@]}" --dry-run="$INPUT_DRY_RUN" ;;
        rehearse) set -- publish "${folders[@]}" --rehearse ;;
        status) set -- status ;;
        *) echo "command takes emit, publish, rehearse, status or install" >&2; exit 2 ;;
        esac

        result=$RUNNER_TEMP/relgen.json
        status=0
        "$RUNNER_TEMP/relgen-bin/relgen" "$@" --json --config="$INPUT_CONFIG" \
          --version="$INPUT_VERSION" --only="$INPUT_ONLY" >"$result" || status=$?

        # The log says what was sent and what was not, also after a failure.
        jq -r '.steps[]? | "- \(.destination): \(.action // .state) \(.item | @json) \(.url)"' "$result"
        [ "$status" = 0 ] || exit "$status"

        # No file's path ends in a slash. On Windows, jq ends its lines with CR too.
        jq -r '"version=\(.version)", "tag=\(.tag)", "prerelease=\(.prerelease // false)",
          "assets<<end/", .assets[]?, "end/", "record<<end/", .record[]?, "end/"' "$result" |
          tr -d '\r' >>"$GITHUB_OUTPUT"

        page=$(jq -j '[.assets[]? | select(test("(^|/)downloads[.]md$"))][0] // ""' "$result")
        if [ -f "$page" ]; then
          cat -- "$page" >>"$GITHUB_STEP_SUMMARY"
        fi
