package settings

import "github.com/taper/taper/retime"

// SpanRecipe returns a recipe of spans that have shares and accelerations, paced
// along the pose so that it suits any clip.
func SpanRecipe(note string, spans []retime.Span) ([]byte, error) {
	type span struct {
		Time      float64  `json:"time"`
		Distance  float64  `json:"distance"`
		Accel     *float64 `json:"accel,omitempty"`
		AccelGain float64  `json:"accel-gain,omitempty"`
	}
	recipe := struct {
		Version int    `json:"version"`
		Note    string `json:"note"`
		Along   string `json:"along"`
		Spans   []span `json:"spans"`
	}{Version: RecipeVersion, Note: note, Along: "pose"}
	for _, s := range spans {
		recipe.Spans = append(recipe.Spans, span{s.Time, s.Distance, s.Accel, s.AccelGain})
	}
	return indented(recipe)
}
