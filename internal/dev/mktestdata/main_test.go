package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func committed(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("..", "..", "..", "testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestCommittedFilesAreCurrent(t *testing.T) {
	files, err := fixtures()
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range files {
		if !bytes.Equal(committed(t, name), want) {
			t.Errorf("testdata/%s is out of date; run go run ./internal/dev/mktestdata", name)
		}
	}
}
