package acceptance

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// needJudges returns the path of Node.js, once the judges can run in it.
func needJudges(t *testing.T) string {
	t.Helper()
	node := needTool(t, "node")
	if _, err := os.Stat(filepath.Join("judges", "node_modules")); err != nil {
		missing(t, `the outside judges need "npm install" in internal/acceptance/judges`)
	}
	return node
}

// consult gives all the jobs to one run of a script, which answers each.
func consult[Job, Answer any](t *testing.T, node, script string, jobs []Job) []Answer {
	t.Helper()
	var messages bytes.Buffer
	cmd := exec.CommandContext(t.Context(), node, filepath.Join("judges", script))
	cmd.Stdin, cmd.Stderr = bytes.NewReader(must(json.Marshal(jobs))), &messages
	out, err := cmd.Output()
	var answers []Answer
	if err == nil {
		err = json.Unmarshal(out, &answers)
	}
	if err != nil || len(answers) != len(jobs) {
		t.Fatalf("%s answered %d of %d jobs: %v\n%s", script, len(answers), len(jobs), err, &messages)
	}
	return answers
}
