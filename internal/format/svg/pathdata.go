package svg

import (
	"fmt"
	"math"
	"strings"

	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/maths/plane"
)

// arguments gives the count of numbers that each path command takes.
var arguments = map[byte]int{'m': 2, 'l': 2, 'h': 1, 'v': 1, 'c': 6, 's': 4, 'q': 4, 't': 2, 'a': 7, 'z': 0}

type pathReader struct {
	scanner
	pen      plane.Pen
	control  plane.Point // the last one, for s and t to mirror
	previous byte
}

// parsePath reads path data. An error gives its offset, from 0.
func parsePath(data string) (plane.Path, error) {
	r := pathReader{scanner: scanner{text: data}}
	for command := byte(0); !r.done() && data != "none"; r.accept(',') {
		_, isCommand := arguments[r.peek()|0x20]
		switch isCommand = isCommand && r.peek() >= 'A'; {
		case command == 0 && r.peek() != 'M' && r.peek() != 'm':
			return nil, r.unexpected("M or m to start")
		case isCommand:
			command = r.peek()
			r.at++
		case command|0x20 == 'z' || r.peek() >= 'A':
			return nil, r.unexpected("a command")
		case command|0x20 == 'm':
			command-- // further pairs are lines
		}
		if err := r.command(command); err != nil {
			return nil, err
		}
	}
	return r.pen.Path, nil
}

func (r *pathReader) unexpected(wanted string) error {
	found := "it ends"
	if !r.done() {
		found = fmt.Sprintf("it has %q", strings.ToValidUTF8(r.text[r.at:min(len(r.text), r.at+12)], ""))
	}
	return fmt.Errorf("broken path data at offset %d: want %s, but %s", r.at, wanted, found)
}

func (r *pathReader) command(command byte) error {
	kind := command | 0x20
	var v [7]float64
	for i := range arguments[kind] {
		if i > 0 {
			r.accept(',')
		}
		var ok bool
		if kind != 'a' || i != 3 && i != 4 {
			if v[i], ok = r.number(); !ok {
				return r.unexpected(fmt.Sprintf("number %d of the %d that %c takes", i+1, arguments[kind], command))
			}
		} else if r.accept('1') {
			v[i] = 1
		} else if !r.accept('0') {
			return r.unexpected("an arc flag of 0 or 1")
		}
	}
	r.draw(kind, kind == command, v[:])
	r.previous = kind
	return nil
}

func (r *pathReader) draw(kind byte, relative bool, v []float64) {
	pen := &r.pen
	var origin plane.Point
	if relative {
		origin = pen.At
	}
	point := func(i int) plane.Point { return origin.Add(pointOf(v[i:])) }
	mirrored := func(after string) plane.Point {
		if strings.IndexByte(after, r.previous) < 0 {
			return pen.At
		}
		return r.control.Toward(pen.At, 2)
	}
	switch kind {
	case 'm':
		pen.Move(point(0))
	case 'l':
		pen.Line(point(0))
	case 'h':
		pen.Line(plane.Point{X: origin.X + v[0], Y: pen.At.Y})
	case 'v':
		pen.Line(plane.Point{X: pen.At.X, Y: origin.Y + v[0]})
	case 'c':
		r.control = point(2)
		pen.Cubic(point(0), r.control, point(4))
	case 's':
		pen.Cubic(mirrored("cs"), point(0), point(2))
		r.control = point(0)
	case 'q':
		r.control = point(0)
		pen.Quadratic(r.control, point(2))
	case 't':
		r.control = mirrored("qt")
		pen.Quadratic(r.control, point(0))
	case 'a':
		pen.Arc(pointOf(v), v[2]*math.Pi/180, v[3] == 1, v[4] == 1, point(5))
	default:
		pen.Close()
	}
}

// AppendPath appends a path's data, rounded to some decimals.
func AppendPath(out []byte, path plane.Path, decimals int) []byte {
	add := func(command byte, points ...plane.Point) {
		for _, p := range points {
			out = number.AppendFixed(append(out, command), p.X, decimals)
			out, command = number.AppendFixed(append(out, ','), p.Y, decimals), ' '
		}
	}
	for i := range path {
		s := &path[i]
		if s.Starts {
			add('M', s.P[0])
		}
		if s.Straight {
			add('L', s.P[3])
		} else {
			add('C', s.P[1:]...)
		}
		if s.Closes {
			out = append(out, 'Z')
		}
	}
	return out
}
