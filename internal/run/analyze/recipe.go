package analyze

import (
	"path/filepath"
	"regexp"
	"strconv"
	"sync"

	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
)

// wildcard matches what has a meaning in a glob.
var wildcard = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[*?\[\]{}\\]`) })

// Recipe returns a recipe that puts the timing of a clip that moves on any other.
// Other files may lack a node that was measured, so a rule names it for this clip alone.
func (c *Clip) Recipe(note string) ([]byte, error) {
	spans, err := analysis.Timing(c.doc, c.index, c.along, c.Motion)
	if err != nil {
		return nil, err
	}
	members := map[string]any{"note": note + ". Times are frames, distances are percent, and a speed of 1 is the mean", "along": "pose"}
	if c.along == "surface" {
		members["along"] = c.along
	} else if c.along != "" && c.along != "pose" && c.path != pipeline.Stream {
		file := wildcard().ReplaceAllString(filepath.Base(c.path), "?")
		members["rules"] = []map[string]any{{"file": file, "clip": strconv.Itoa(c.index), "along": c.along}}
	}
	return settings.SpanRecipe(members, spans)
}
