package bvh

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/format/textenc"
	"github.com/taper/taper/internal/maths/timebase"
)

// A header reads the hierarchy word by word; only names care about lines.
type header struct {
	*File
	at, wordStart int
	commented     bool
}

// Sniff reports whether UTF-8 text starts as a BVH file does.
func Sniff(text []byte) bool {
	h := header{File: &File{text: withLineFeeds(text[:min(len(text), 64<<10)])}}
	word := h.word()
	return is(word, "HIERARCHY") || is(word, "ROOT")
}

func is(word []byte, keyword string) bool { return strings.EqualFold(string(word), keyword) }

// word returns the next word, brace or colon, or nothing at the end of the text.
func (h *header) word() []byte {
	text := h.text
	for h.at < len(text) {
		if rest := text[h.at:]; rest[0] == '#' || bytes.HasPrefix(rest, []byte("//")) {
			h.at, h.commented = h.lineEnd(), true
		} else if rest[0] <= ' ' {
			h.at++
		} else {
			break
		}
	}
	single := func(c byte) bool { return c == '{' || c == '}' || c == ':' }
	if h.wordStart = h.at; h.at < len(text) && single(text[h.at]) {
		h.at++
	} else {
		for h.at < len(text) && text[h.at] > ' ' && !single(text[h.at]) {
			h.at++
		}
	}
	return text[h.wordStart:h.at]
}

// accept consumes the next word if it is a keyword.
func (h *header) accept(keyword string) bool {
	at := h.at
	if is(h.word(), keyword) {
		return true
	}
	h.at = at
	return false
}

func (h *header) lineEnd() int {
	if i := bytes.IndexByte(h.text[h.at:], '\n'); i >= 0 {
		return h.at + i
	}
	return len(h.text)
}

// unexpected reports the word just read.
func (h *header) unexpected(wanted string) error {
	err := fmt.Errorf("expected %s, found %s", wanted, quoted(h.text[h.wordStart:h.at]))
	if h.at == len(h.text) {
		err = fmt.Errorf("expected %s, but the file ends; it may be cut short", wanted)
	}
	return fault.At(h.text, h.wordStart, err)
}

func quoted(word []byte) string {
	const most = 40
	if len(word) > most {
		return strconv.Quote(strings.ToValidUTF8(string(word[:most]), "") + "…")
	}
	return strconv.Quote(textenc.LegibleNames([]string{string(word)})[0])
}

func (h *header) read() error {
	h.accept("HIERARCHY")
	for h.accept("ROOT") {
		if err := h.joint(-1, 1, false); err != nil {
			return err
		}
		h.accept("HIERARCHY")
	}
	word := h.word()
	switch {
	case len(h.Joints) == 0:
		return h.unexpected("ROOT")
	case len(word) == 0:
		h.Warnings.Add(warning.Repaired, "there is no MOTION section, so there are no frames; the file may be cut short")
		return nil
	case !is(word, "MOTION"):
		return h.unexpected("MOTION or another ROOT")
	}
	err := h.motion()
	if h.commented {
		h.Warnings.Add(warning.LeftOut, "comments are not part of BVH, and are left out")
	}
	return err
}

// name reads to the end of the line, or to a brace that opens the joint on it.
func (h *header) name() string {
	line := h.text[h.at:h.lineEnd()]
	for i, c := range line {
		if c != '{' || i > 0 && line[i-1] > 0x80 && h.opensAt(h.at+i+1) {
			continue
		}
		if after := bytes.Fields(line[i+1 : min(len(line), i+64)]); len(after) == 0 || after[0][0] == '{' || is(after[0], "OFFSET") || is(after[0], "CHANNELS") {
			line = line[:i]
			break
		}
	}
	h.at += len(line)
	return string(bytes.Trim(line, " \t\r"))
}

// opensAt reports whether the next word from a place is an opening brace. If so,
// a brace just before is the second byte of a character, as in Shift-JIS.
func (h *header) opensAt(at int) bool {
	ahead := header{File: h.File, at: at}
	return is(ahead.word(), "{")
}

func (h *header) joint(parent, depth int, endSite bool) error {
	if depth > limits.Depth {
		return fault.At(h.text, h.at, fmt.Errorf("the joints are %w", limits.ErrDepth))
	}
	index := len(h.Joints)
	h.Joints = append(h.Joints, Joint{Name: h.name(), Parent: parent, EndSite: endSite})
	if !is(h.word(), "{") {
		return h.unexpected("{")
	}
	for {
		var err error
		switch j, word := &h.Joints[index], h.word(); {
		case is(word, "}"):
			return nil
		case is(word, "OFFSET") && j.offsetText == nil:
			err = h.offset(j)
		case is(word, "CHANNELS") && j.Channels == nil:
			err = h.channels(j)
		case is(word, "JOINT") && !endSite:
			err = h.joint(index, depth+1, false)
		case !endSite && (is(word, "End") || is(word, "EndSite") || is(word, "End_Site")):
			h.accept("Site")
			err = h.joint(index, depth+1, true)
		default:
			err = h.unexpected(fmt.Sprintf("OFFSET, CHANNELS, JOINT, End Site or } in joint %s", quoted([]byte(j.Name))))
		}
		if err != nil {
			return err
		}
	}
}

func (h *header) number(what string) (float64, error) {
	value, _, ok := number.Scan(h.word(), 0)
	if !ok || math.Abs(value) > math.MaxFloat32 {
		return 0, h.unexpected(what)
	}
	return value, nil
}

func (h *header) count(what string) (int, error) {
	value, err := h.number(what)
	if err == nil && (value < 0 || value != math.Trunc(value)) {
		err = h.unexpected(what)
	}
	return int(min(value, math.MaxInt32)), err
}

func (h *header) offset(j *Joint) (err error) {
	for axis := range j.Offset {
		if j.Offset[axis], err = h.number("three numbers after OFFSET"); err != nil {
			return err
		}
		j.offsetText = number.AppendPointed(append(j.offsetText, ' '), h.text[h.wordStart:h.at])
	}
	return nil
}

func (h *header) channels(j *Joint) error {
	count, err := h.count("the number of CHANNELS")
	j.Column, j.Channels = h.Width, []Channel{}
	for err == nil && len(j.Channels) < count {
		c, ok := parseChannel(h.word())
		if !ok {
			return h.unexpected(fmt.Sprintf("channel %d of %d, such as Xposition or Zrotation", len(j.Channels)+1, count))
		}
		j.Channels = append(j.Channels, c)
		h.Width++
	}
	return err
}

func parseChannel(word []byte) (Channel, bool) {
	for kind, name := range kindNames {
		if len(word) > 0 && is(word[1:], name) {
			axis := strings.IndexByte("xyz", word[0]|0x20)
			return Channel{Kind(kind), axis}, axis >= 0
		}
	}
	return Channel{}, false
}

func (h *header) motion() (err error) {
	if !is(h.word(), "Frames") {
		return h.unexpected("Frames:")
	}
	h.accept(":")
	if h.declared, err = h.count("the number of Frames"); err != nil {
		return err
	}
	if word := h.word(); !is(word, "FrameTime") && (!is(word, "Frame") || !is(h.word(), "Time")) {
		return h.unexpected("Frame Time:")
	}
	h.accept(":")
	step, err := h.number("the Frame Time in seconds")
	if step >= 1e-9 && step <= 1e9 {
		h.Rate = rateOf(step)
	}
	if err == nil && h.at == len(h.text) && h.declared > 0 && h.Width > 0 {
		return fault.At(h.text, h.at, errors.New("the file ends inside the Frame Time; it is cut short"))
	}
	return err
}

// rateOf returns the rate that a Frame Time means. One of four or more digits
// that is a whole or NTSC rate, rounded or cut, means that rate.
func rateOf(step float64) float64 {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(step, 'e', -1, 64), "e")
	decimals := max(0, len(digits)-2)
	power, _ := strconv.Atoi(exponent)
	unit := math.Pow10(power - decimals) // of the last digit
	rate, _ := timebase.StandardRate(1/step, func(rate float64) bool {
		excess := 1/rate - step
		if decimals < 3 {
			return math.Abs(excess) <= 1e-15*step
		}
		return excess > -0.5*unit && excess < unit || math.Abs(excess) <= 2.4e-7*step // or through float32
	})
	return rate
}
