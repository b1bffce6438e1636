package retime

import (
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/motion/restframe"
)

// warnOfRestFrame warns if the sampled channels blend a reference pose in.
func (j *job) warnOfRestFrame(sampled []anim.Channel) {
	if !j.source.Framed || j.KeepRestFrame || !(j.rate > 0) || j.start*j.rate > 1-frameSlack {
		return
	}
	if i := leaping(j.source.Channels); i >= 0 && j.blendsFirstFrame(&sampled[i]) && restframe.Found(j.doc.Nodes, j.source) {
		j.warn(warning.RestFrame, "%s", restframe.Warning)
	}
}

// frameSlack is the part of a frame within which a moment is that frame.
const frameSlack = 1e-3

// leaping returns the channel that changes most from its first key to its second, or -1.
func leaping(channels []anim.Channel) int {
	found, most := -1, 0.0
	for i := range channels {
		c := &channels[i]
		for n := 0; n < c.Width && len(c.Times) > 1; n++ {
			if change := math.Abs(float64(c.Value(1)[n] - c.Value(0)[n])); change > most {
				found, most = i, change
			}
		}
	}
	return found
}

// blendsFirstFrame reports whether the source's frame 0 reaches more than one
// frame of a sampled channel, or any as a mixture.
func (j *job) blendsFirstFrame(c *anim.Channel) bool {
	if len(c.SourceTimes) == 0 {
		return false
	}
	frameOf := func(s float64) float64 { return j.sourceTime(s) * j.rate }
	reach := 1.0
	if interp := strings.ToLower(j.Interp); strings.Contains(interp, "catmull") || strings.Contains(interp, "akima") {
		if reach = 2; !j.baking() { // frame 0 bends the spline that leaves frame 1
			return true
		}
	}
	mixed := func(s float64) bool {
		frame := frameOf(s)
		return frame < reach && math.Abs(frame-math.Round(frame)) > frameSlack
	}
	if j.baking() && slices.ContainsFunc(c.SourceTimes, mixed) {
		return true
	}
	// Between keys, it is a matter of how long the leap takes.
	edge := 0
	if j.backward {
		edge = len(c.Times) - 1
	}
	for n := range c.Times {
		k := max(n-edge, edge-n)
		if frameOf(c.SourceTimes[k]) > 1-frameSlack || n == len(c.Times)-1 {
			frames := math.Abs(c.Times[k]-c.Times[edge]) * j.outputRate
			return frames > max(1, frameOf(c.SourceTimes[k]))+frameSlack && !(j.baking() && j.backward && frames < 2+frameSlack)
		}
	}
	return false
}
