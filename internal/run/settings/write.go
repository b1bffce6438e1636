package settings

import (
	"encoding/json"
	"slices"

	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/retime"
)

type spanMember struct {
	Time      float64   `json:"time,omitempty"`
	Distance  *float64  `json:"distance,omitempty"`
	Profile   []float64 `json:"profile,omitempty"`
	Accel     *float64  `json:"accel,omitempty"`
	AccelGain float64   `json:"accel-gain,omitempty"`
	Ease      string    `json:"ease,omitempty"`
}

func spanMembers(spans []retime.Span) (members []spanMember) {
	for _, s := range spans {
		member := spanMember{s.Time, &s.Distance, s.Profile, s.Accel, s.AccelGain, s.Ease}
		if s.Time == 0 {
			member.Distance = nil
		}
		members = append(members, member)
	}
	return members
}

// SpanRecipe returns a recipe of spans that have shares, with some other members.
func SpanRecipe(members map[string]any, spans []retime.Span) ([]byte, error) {
	members["spans"] = spanMembers(spans)
	return EncodeRecipe(members)
}

// EncodeRecipe returns a recipe with some members, in the order of the steps.
func EncodeRecipe(members map[string]any) ([]byte, error) {
	tree, err := treeOf(members)
	if err != nil {
		return nil, err
	}
	order := []string{"version", "note", "file"}
	for _, s := range Table {
		order = append(order, s.Name)
	}
	order = append(order, "spans", "rules")
	for _, object := range append(slices.Clone(tree.Get("rules").Items()), tree.Set("version", versionFor(tree))) {
		slices.SortStableFunc(object.Members(), func(a, b *jsontree.Value) int { return slices.Index(order, a.Name()) - slices.Index(order, b.Name()) })
	}
	return tree.Indented(), nil
}

// versionFor returns the first version of the format that has all that a recipe uses.
func versionFor(recipe *jsontree.Value) int {
	version := firstVersion
	for _, object := range append(slices.Clone(recipe.Get("rules").Items()), recipe) {
		for _, member := range object.Members() {
			if s := Find(member.Name()); s != nil {
				version = max(version, s.Since)
			}
		}
		if object.Get("ramp") != nil && object.Get("pin") != nil {
			version = max(version, 2)
		}
	}
	return version
}

func treeOf(value any) (*jsontree.Value, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	return jsontree.Parse(data)
}
