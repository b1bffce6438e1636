package settings

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/format/textenc"
	"github.com/taper/taper/retime"
)

// modelVersion is the version of the model format that this Taper writes. It
// reads every version up to it.
const modelVersion = 1

type modelFile struct {
	Version      float64     `json:"version"` // some tools rewrite 1 as 1.0
	Range        []float64   `json:"range"`
	Coefficients [][]float64 `json:"coefficients"`
	// Training is for people, and is not read.
	Training any `json:"training,omitempty"`
}

// EncodeModel returns the file of a model, with an account of its training.
func EncodeModel(m *retime.Model, training any) ([]byte, error) {
	tree, err := treeOf(modelFile{modelVersion, []float64{m.Min, m.Max}, m.Coefficients, training})
	if err != nil {
		return nil, err
	}
	return tree.Indented(), nil
}

func openModel(path string) (*retime.Model, error) {
	if info, err := os.Stat(path); err == nil && !files.IsPlain(info.Mode()) {
		return nil, errors.New("that is not a regular file")
	}
	data, err := files.Read(path)
	if err != nil {
		return nil, fault.Cause(err)
	}
	data, _ = textenc.Narrow(data)
	tree, err := jsontree.Parse(data)
	if err != nil {
		return nil, err
	}
	if version := tree.Get("version").Index(); version > modelVersion {
		return nil, fmt.Errorf("the model is of version %d, and this Taper reads up to %d; use a newer Taper", version, modelVersion)
	}
	var f modelFile
	if json.Unmarshal(tree.Compact(), &f) != nil || f.Version < 1 || len(f.Range) != 2 || f.Coefficients == nil {
		return nil, errors.New("that is not a model, with a version, a range and coefficients; taper fit makes one")
	}
	return &retime.Model{Coefficients: f.Coefficients, Min: f.Range[0], Max: f.Range[1]}, nil
}
