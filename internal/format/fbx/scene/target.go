package scene

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/format/textenc"
)

// Placed returns the node of which a property is a Part, or nil.
func (s *Scene) Placed(target Link) *Node {
	if target.Object == nil || !slices.Contains(PartNames[:], target.Property) {
		return nil
	}
	return target.node
}

// Rest returns the value with which a track would leave its property as the file has it.
func (t *Take) Rest(track *Track) (value float64, known bool) {
	target, layer := track.Target(), track.Driver.Layer
	if target.Object == nil {
		return 0, false
	} else if layer != t.Layers[0] && target.Name != "AnimationLayer" && layer.Number("BlendMode", 0) == 0 {
		if target.Property == PartNames[Scaling] && layer.Number("ScaleAccumulationMode", 0) == 0 {
			return 1, true
		}
		return 0, true
	}
	axis := max(0, slices.Index(components[:], "d|"+track.Component))
	if n := t.scene.Placed(target); n != nil {
		return n.Rest[slices.Index(PartNames[:], target.Property)][axis], true
	}
	own := target.Object.Property(target.Property).Value(firstValue + axis)
	return own.Float(), own.IsNumber()
}

// Label names a property for a user.
func Label(target Link) string {
	name := cmp.Or(target.Title, target.Kind, target.Name)
	if target.Kind == "BlendShapeChannel" {
		return "blend shape " + strconv.Quote(name)
	} else if models := Linked(target.Owners, "Model"); target.Name == "NodeAttribute" && len(models) > 0 {
		name = models[0].Title
	}
	return textenc.Legible(target.Property) + " of " + strconv.Quote(name)
}

// Labelled returns the property that has a Label, which "|" and a component may follow.
// Its object is nil if there is none.
func (s *Scene) Labelled(label string) (target Link, component string) {
	if cut := strings.LastIndex(label, `"|`); cut >= 0 && !strings.HasSuffix(label, `"`) {
		label, component = label[:cut+1], label[cut+2:]
	}
	name, _, named := strings.Cut(label, ` of "`)
	if !named {
		name = "DeformPercent"
	}
	for _, o := range s.Objects {
		if link := (Link{o, name}); !strings.HasPrefix(o.Name, "Animation") && (o.Property(name) != nil || o.Kind == "BlendShapeChannel") && Label(link) == label {
			return link, component
		}
	}
	return Link{}, ""
}
