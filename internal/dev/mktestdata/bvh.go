package main

import (
	"fmt"
	"strconv"
	"strings"
)

func encodeBVH(frames []pose) []byte {
	out := appendJoint([]byte("HIERARCHY\n"), hips, "")
	out = fmt.Appendf(out, "MOTION\nFrames: %d\nFrame Time: %.7f\n", len(frames), 1.0/frameRate)
	for _, p := range frames {
		values := p.root[:]
		for _, q := range p.rotation {
			z, x, y := q.eulerZXY()
			values = append(values, z, x, y)
		}
		out = fmt.Appendln(out, bvhNumbers(values))
	}
	return out
}

func appendJoint(out []byte, index int, indent string) []byte {
	line := func(text string) { out = fmt.Appendln(out, indent+text) }
	j := joints[index]
	keyword, channels := "JOINT ", "3"
	if index == hips {
		keyword, channels = "ROOT ", "6 Xposition Yposition Zposition"
	}
	line(keyword + j.name)
	line("{")
	line("\tOFFSET " + bvhNumbers(j.offset[:]))
	line("\tCHANNELS " + channels + " Zrotation Xrotation Yrotation")
	for _, child := range children(index) {
		out = appendJoint(out, child, indent+"\t")
	}
	if j.tip != (vec{}) {
		line("\tEnd Site")
		line("\t{")
		line("\t\tOFFSET " + bvhNumbers(j.tip[:]))
		line("\t}")
	}
	line("}")
	return out
}

func bvhNumbers(values []float64) string {
	const decimals = 3
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = strconv.FormatFloat(round(v, decimals), 'f', decimals, 64)
	}
	return strings.Join(words, " ")
}
