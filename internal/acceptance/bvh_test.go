package acceptance

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
)

type bvhFile struct {
	hierarchy []string // its words, with numbers in one spelling
	joints    []joint
	rate      float64
	frames    [][]float64
	trailing  int // words after the last frame
}

type joint struct {
	node, column int
	channels     []string
}

func readBVH(doc *document, data []byte) {
	head, motion, found := bytes.Cut(data, []byte("MOTION"))
	if !found {
		panic("no MOTION section")
	}
	b := &bvhFile{hierarchy: strings.Fields(string(head))}
	doc.bvh = b
	columns := b.readHierarchy(doc)

	words := strings.Fields(string(motion))
	if words[0] != "Frames:" || words[2] != "Frame" || words[3] != "Time:" {
		panic(fmt.Sprintf("the motion starts with %q", words[:4]))
	}
	b.frames = make([][]float64, must(strconv.Atoi(words[1])))
	b.rate = frameRate(words[4])
	words = words[5:]
	for f := range b.frames {
		b.frames[f] = make([]float64, columns)
		for k := range columns {
			b.frames[f][k] = must(strconv.ParseFloat(words[k], 64))
		}
		words = words[columns:]
	}
	b.trailing = len(words)
	doc.clips = []*clip{b.clip(doc.nodes)}
}

func (b *bvhFile) readHierarchy(doc *document) (columns int) {
	words, current := b.hierarchy, -1
	for i := 0; i < len(words); i++ {
		switch words[i] {
		case "ROOT", "JOINT", "End":
			name := words[i+1]
			if words[i] == "End" {
				name = ""
			}
			doc.nodes = append(doc.nodes, node{name: name, parent: current, rest: identityPose})
			current = len(doc.nodes) - 1
			i++
		case "OFFSET":
			for k := range 3 {
				i++
				offset := must(strconv.ParseFloat(words[i], 64))
				doc.nodes[current].rest.translation[k] = offset
				words[i] = fmt.Sprint(offset + 0) // adding zero turns -0 into 0
			}
		case "CHANNELS":
			count := must(strconv.Atoi(words[i+1]))
			b.joints = append(b.joints, joint{node: current, column: columns, channels: words[i+2 : i+2+count]})
			columns += count
		case "}":
			current = doc.nodes[current].parent
		}
	}
	return columns
}

// frameRate reads a Frame Time. One of four or more significant digits that is
// a whole or NTSC rate, rounded or cut, means that rate.
func frameRate(text string) float64 {
	seconds := must(strconv.ParseFloat(text, 64))
	whole, decimals, _ := strings.Cut(text, ".")
	decimals = strings.TrimRight(decimals, "0")
	if len(strings.TrimLeft(whole+decimals, "0")) >= 4 {
		unit := max(math.Pow(10, -float64(len(decimals))), 1e-15)
		for _, rate := range []float64{math.Round(1 / seconds), math.Round(1.001/seconds) / 1.001} {
			if math.Abs(1/rate-seconds) < unit {
				return rate
			}
		}
	}
	return 1 / seconds
}

// clip gives each joint a translation, which replaces its offset, and a
// rotation, which turns about the listed axes from the outside in.
func (b *bvhFile) clip(nodes []node) *clip {
	times := make([]float64, len(b.frames))
	for f := range times {
		times[f] = float64(f) / b.rate
	}
	c := new(clip)
	for _, j := range b.joints {
		add := func(property string, width int) *channel {
			ch := &channel{
				label: nodes[j.node].name + " " + property, node: j.node, property: property,
				interpolation: linear, width: width, times: times, values: make([]float64, 0, width*len(times)),
			}
			c.channels = append(c.channels, ch)
			return ch
		}
		names := strings.Join(j.channels, " ")
		if strings.Contains(names, "position") {
			ch := add("translation", 3)
			for _, frame := range b.frames {
				position := j.position(frame, nodes[j.node].rest.translation)
				ch.values = append(ch.values, position[:]...)
			}
		}
		if strings.Contains(names, "rotation") {
			ch := add("rotation", 4)
			for _, frame := range b.frames {
				rotation := j.rotation(frame)
				ch.values = append(ch.values, rotation[:]...)
			}
		}
	}
	return c
}

func (j joint) position(frame []float64, offset [3]float64) [3]float64 {
	for k, name := range j.channels {
		if name[1:] == "position" {
			offset[name[0]-'X'] = frame[j.column+k]
		}
	}
	return offset
}

func (j joint) rotation(frame []float64) [4]float64 {
	a := identityPose.rotation
	for k, name := range j.channels {
		if name[1:] != "rotation" {
			continue
		}
		var b [4]float64
		b[name[0]-'X'], b[3] = math.Sincos(frame[j.column+k] * math.Pi / 360)
		a = [4]float64{
			a[3]*b[0] + a[0]*b[3] + a[1]*b[2] - a[2]*b[1],
			a[3]*b[1] - a[0]*b[2] + a[1]*b[3] + a[2]*b[0],
			a[3]*b[2] + a[0]*b[1] - a[1]*b[0] + a[2]*b[3],
			a[3]*b[3] - a[0]*b[0] - a[1]*b[1] - a[2]*b[2],
		}
	}
	return a
}

// angles appends the joint's Euler angles in this frame to out.
func (j joint) angles(frame, out []float64) []float64 {
	for k, name := range j.channels {
		if name[1:] == "rotation" {
			out = append(out, frame[j.column+k])
		}
	}
	return out
}
