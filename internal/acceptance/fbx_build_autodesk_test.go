package acceptance

import (
	"math"
	"slices"
	"testing"
)

func TestAutodeskPlaysConversionsToFBX(t *testing.T) {
	eachSource(t, checkBuiltInAutodesk)
	t.Run("hard", func(t *testing.T) { checkBuiltInAutodesk(t, load(t, writeHardRig(t))) })
}

func checkBuiltInAutodesk(t *testing.T, source *document) {
	if len(source.nodes) == 0 {
		return
	}
	bake := bakeInAutodesk(t, converted(t, source.path, ".fbx"))
	for _, c := range source.clips {
		poses := slices.ContainsFunc(c.channels, func(ch *channel) bool {
			return slices.Contains([]string{"translation", "rotation", "scale"}, ch.property) && !ch.isConstant()
		})
		if !poses {
			continue
		}
		baked := clipNamed(t, bake, builtTake(source, c))
		for _, frame := range someFrames(1 + int(math.Floor(c.duration()*bakeRate))) {
			time := float64(frame) / bakeRate
			checkBuiltPose(t, worldsAt(bake, baked, time), source, c, time, builtUnit(source))
		}
	}
}
