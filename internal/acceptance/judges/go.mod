// This file keeps "go test ./..." out of node_modules, where some packages ship Go code.
module judges

go 1.26.0
