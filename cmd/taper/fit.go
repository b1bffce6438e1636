package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/taper/taper/internal/analysis/training"
	"github.com/taper/taper/internal/run/analyze"
	"github.com/taper/taper/internal/run/batch"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
)

type fitCall struct {
	request analyze.Request
	output  string
	json    bool
}

func fitCommand() *command {
	var f fitCall
	return &command{
		name: "fit", arguments: "FILE... -o MODEL.json [flags]", summary: "train the ease model on your own animation",
		about: `Trains the ease model that --accel uses on the spans of your own clips, or of tracked points, and reports its error
beside the built-in model's and that of constant speed. Use the result with taper retime --model.

A FILE is a clip, a folder or a glob of clips, or a .csv with the columns trajectory, time, x, y, and optionally z and key.`,
		flags: append(spanFlags(&f.request),
			dataFlag("output", "Write", "the model to write", &f.output).orShort("o"),
			switchFlag("json", "Write", "print the report as JSON", &f.json)),
		examples: []example{
			{"learn a house style", "taper fit bounce.gltf walk.glb walk.bvh -o house.json"},
			{"and use it", "taper retime walk.glb --accel 0.2 --model house.json -o styled.glb"},
		},
		run: f.run,
	}
}

func (f *fitCall) run(c *console, args []string) error {
	if len(args) == 0 || f.output == "" {
		return wrongCallf("fit takes files to learn from, and -o MODEL.json; see taper help fit")
	}
	reserved := pipeline.Reserved{"-o": f.output}
	if err := cmp.Or(f.request.Stack.Validate(), reserved.Check(args, "an input"), c.checkUnread(args, f.output)); err != nil {
		return wrongCall{err}
	}
	paths, passed, err := batch.Expand(args)
	if c.slip(passed); err != nil {
		return err
	}
	var examples []training.Example
	for _, path := range paths {
		more, found, err := f.request.Examples(path, c.stdin)
		if err == nil {
			err = reserved.Check(found.Read, "an input")
		}
		if err != nil {
			return err
		}
		c.warn(pipeline.Name(path), found.Warnings.Texts())
		examples = append(examples, more...)
	}
	result, err := training.Train(examples)
	if err != nil {
		return err
	}
	model, err := settings.EncodeModel(result.Model, result)
	if err == nil {
		err = c.save(f.output, model)
	}
	if f.output == pipeline.Stream {
		c.results = c.stderr
	}
	if err != nil {
		return err
	} else if f.json {
		return c.json(struct {
			*training.Result
			Range [2]float64 `json:"range"`
		}{result, [2]float64{result.Model.Min, result.Model.Max}})
	}
	c.result("%s: trained on %s; it takes --accel from %v to %v", f.output, counted(result.Spans, "span"), result.Model.Min, result.Model.Max)
	c.result("speed of degree %d, with coefficients of degree %s", len(result.Degrees)-1, strings.ReplaceAll(strings.Trim(fmt.Sprint(result.Degrees), "[]"), " ", ", "))
	return c.table(fmt.Sprintf("\nmodel\tmean error in relative speed\ntrained (cross-validated)\t%.4f\nbuilt-in\t%.4f\nconstant speed\t%.4f\n",
		result.Error, result.BuiltinError, result.ConstantError))
}
