package acceptance

import (
	"math"
	"slices"
	"testing"
)

// checkBake holds the frames that Autodesk's reader makes of the output to those
// it makes of the source. Between two of those, it allows for how the source bends.
func (o fbxRetime) checkBake(t *testing.T, source, output *document) {
	t.Helper()
	if o.fps != 0 || o.interp != "" {
		return // between frames and keys, these ask for another curve
	}
	want, got := clipNamed(t, source, o.stated.Name), clipNamed(t, output, o.stated.Name)
	from, to := o.source.Takes[o.index].bakeStart(), o.output.Takes[o.index].bakeStart()
	frames, last, compared := got.keyTimes(), want.duration(), 0
	for _, ch := range want.channels {
		played := bakedChannel(output, got, ch)
		// Three curves make a channel, and each is rounded to float32 in metres.
		allowance := max(3*o.errorBound(), ch.allowance(0))
		if ch.property == "translation" {
			allowance = max(allowance*o.source.Metres, ch.allowance(0))
		}
		for f := 0; f < len(frames); f += 1 + len(frames)/200 {
			at := to + math.Round(frames[f]*bakeRate)/bakeRate - o.stated.Start
			s := o.stated.Start + o.m.source(at) - from
			if at < 0 || at > o.m.duration || s < 0 || s > last {
				continue
			}
			compared++
			value, expected := played.at(frames[f], ch.buffer()), ch.at(s, ch.buffer())
			if miss := ch.distance(value, expected); !(miss <= allowance) && !(miss <= allowance+bend(ch, s)) {
				t.Errorf("Autodesk, take %q, %s of %s: at %.9g s (source %.9g s) it is %.7g, want %.7g: off by %.3g, allowed %.3g",
					o.stated.Name, ch.property, source.nodes[ch.node].name, o.stated.Start+at, from+s, value, expected, miss, allowance+bend(ch, s))
				return
			}
		}
	}
	if kept, _ := o.m.kept(); compared == 0 && o.stated.Start+kept < from+last {
		t.Errorf("Autodesk's reader played no frame of the take %q", o.stated.Name)
	}
}

// bakedChannel finds the channel of a clip that matches another. One that does not move is left out of a bake.
func bakedChannel(doc *document, c *clip, like *channel) *channel {
	for _, ch := range c.channels {
		if ch.node == like.node && ch.property == like.property {
			return ch
		}
	}
	rest := doc.nodes[like.node].rest
	still := map[string][]float64{"translation": rest.translation[:], "rotation": rest.rotation[:], "scale": rest.scale[:], "weights": like.buffer()}
	return &channel{property: like.property, width: like.width, times: []float64{0}, values: still[like.property]}
}

// bend bounds how far a curve may stray from the chord between two baked frames, by the second differences around them.
func bend(ch *channel, s float64) (most float64) {
	frame := int(s * bakeRate)
	key := func(i int) []float64 { return ch.at(float64(i)/bakeRate, ch.buffer()) }
	for i := frame; i <= frame+1; i++ {
		chord := channel{property: ch.property, width: ch.width, times: []float64{-1, 1}, values: slices.Concat(key(i-1), key(i+1))}
		most = max(most, 2*ch.distance(key(i), chord.at(0, ch.buffer())))
	}
	return most
}

// checkReadersAgree makes what ufbx shows of each curve count for Autodesk's reader too.
func (o fbxRetime) checkReadersAgree(t *testing.T, baked *document) {
	t.Helper()
	if ufbxIsWrong(o.source.path) || bakeIsWrong(o.source.path, o.stated.Name) {
		return
	}
	c := clipNamed(t, baked, o.stated.Name)
	frames, start := c.keyTimes(), o.output.Takes[o.index].bakeStart()
	var poses []map[string]affine
	for _, f := range someFrames(len(frames)) {
		poses = append(poses, autodeskWorlds(baked, c, frames[f]))
	}
	for i, f := range someFrames(len(frames)) {
		at := start + float64(f)/bakeRate
		got := o.output.uprightWorlds(t, o.index, at, o.output.Metres)
		if err := compareWorlds(got, poses[i], 3e-4, directions, poses...); err != nil {
			t.Errorf("take %q at %.9g s, in ufbx against Autodesk's reader: %v", o.stated.Name, at, err)
			return
		}
	}
}
