package inbetween

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/inbetween/raster"
)

// An Output says what to make of a film.
type Output struct {
	// Path ends in .svg, .png or .gif. With %d or %04d in it, it names a sequence.
	Path string
	// Format, if set, takes the place of the path's ending.
	Format string
	// Onion overlays every Every-th frame and the last in one picture, each Spread
	// user units to the right of the one before.
	Onion  bool
	Every  int
	Spread float64
	// Width is that of a PNG or GIF in pixels, or 0 for the drawing's own.
	Width int
}

var counter = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`%(0?[1-9])?d`) })

func (o *Output) format() string {
	return cmp.Or(o.Format, strings.ToLower(strings.TrimPrefix(filepath.Ext(o.Path), ".")))
}

// Validate reports what is wrong with the output whatever the film.
func (o *Output) Validate() error {
	switch format, counters := o.format(), len(counter().FindAllString(o.Path, -1)); {
	case !slices.Contains(Formats, format):
		return fmt.Errorf("-o %s: want .svg or .gif, a sequence such as frames/%%04d.png, or --format", o.Path)
	case counters > 1:
		return fmt.Errorf("-o %s: a sequence has one place for the frame's number", o.Path)
	case counters == 1 && (o.Onion || format == "gif"):
		return fmt.Errorf("-o %s: a sequence is of .svg or .png frames, and --onion is one picture", o.Path)
	case format == "png" && counters == 0 && !o.Onion:
		return fmt.Errorf("-o %s: a PNG holds one picture; name a sequence such as frames/%%04d.png, or add --onion", o.Path)
	case !o.Onion && (o.Every != 0 || o.Spread != 0):
		return errors.New("--every and --spread lay out --onion, which is not given")
	}
	return nil
}

// Render returns the files of an output, and warnings of what a picture leaves out.
func (f *Film) Render(o Output) (entries []files.Entry, warnings []string, err error) {
	if err := o.Validate(); err != nil {
		return nil, nil, err
	}
	bounds, frames := f.Canvas, f.onionFrames(max(o.Every, 1))
	if o.Spread != 0 {
		more := o.Spread * float64(len(frames)-1)
		bounds.Corner.X, bounds.Size.X = bounds.Corner.X+min(more, 0), bounds.Size.X+math.Abs(more)
		bounds.Pixels *= bounds.Size.X / f.Canvas.Size.X
	}
	link := asWritten
	if o.format() == "svg" && o.Path != "-" {
		link = f.drawings.linksFrom(o.Path)
	}
	p, err := f.newCanvas(bounds, false, link)
	if err != nil {
		return nil, nil, err
	}
	count, picture := f.Frames(), func(i int) files.Content { return p.still(f.First + i) }
	sequence := counter().FindStringSubmatchIndex(o.Path)
	if o.Onion {
		count, picture = 1, func(int) files.Content { return p.onion(frames, o.Spread) }
	} else if sequence == nil && o.format() == "svg" {
		count, picture = 1, func(int) files.Content { return p.animated() }
	}
	var size image.Point
	if o.format() != "svg" {
		if size, err = raster.Size(bounds, o.Width); err != nil {
			return nil, nil, err
		}
	}
	if err := p.checkOutput(o, size, frames, sequence != nil); err != nil {
		return nil, nil, err
	}
	renderer := &raster.Renderer{Folder: f.drawings.Folder}
	contents, err := encode(o, renderer, size, f.FPS, count, picture)
	for i, content := range contents {
		path := o.Path
		if sequence != nil {
			digits, _ := strconv.Atoi(strings.Trim(path[sequence[0]:sequence[1]], "%d")) // 0 without any
			path = fmt.Sprintf("%s%0*d%s", path[:sequence[0]], digits, f.First+i, path[sequence[1]:])
		}
		entries = append(entries, files.Entry{Path: path, Content: content})
	}
	return entries, renderer.Warnings(), err
}

// encode turns SVG pictures into the contents of files.
func encode(o Output, renderer *raster.Renderer, size image.Point, fps float64, count int, picture func(int) files.Content) ([]files.Content, error) {
	contents, failures := make([]files.Content, count), make([]error, count)
	const heavy = 1 << 30
	if o.format() == "svg" {
		parallel.For(count, heavy, func(i int) { contents[i] = picture(i) })
		return contents, nil
	}
	draw := func(i int) *image.RGBA {
		img, err := renderer.Draw(picture(i).Bytes(), size)
		failures[i] = err
		return img
	}
	if o.format() == "gif" {
		data, err := raster.GIF(count, fps, draw)
		return []files.Content{{data}}, cmp.Or(append(failures, err)...)
	}
	parallel.For(count, heavy, func(i int) {
		data, err := raster.PNG(draw(i))
		contents[i], failures[i] = files.Content{data}, cmp.Or(failures[i], err)
	})
	return contents, cmp.Or(failures...)
}

func (f *Film) onionFrames(every int) (frames []int) {
	for frame := f.First; frame < f.Last; frame += every {
		frames = append(frames, frame)
	}
	return append(frames, f.Last)
}

// onion returns some frames over one background, without the camera. Where they
// lie on each other, the earlier are fainter.
func (p *canvas) onion(frames []int, spread float64) files.Content {
	return p.fill(func() []byte { return []byte("<" + p.tag("g") + ">") }, func(out []byte, l *Layer) []byte {
		out = p.appendImages(out, l)
		first := 0
		if spread == 0 && !l.moves() {
			first = len(frames) - 1
		}
		for i := first; i < len(frames); i++ {
			frame := frames[i]
			out = fmt.Appendf(out, `<%s data-frame="%d"`, p.tag("g"), frame)
			if spread != 0 {
				out = fmt.Appendf(out, ` transform="translate(%s)"`, spaced(spread*float64(i)))
			} else if frame != p.Last {
				out = fmt.Appendf(out, ` opacity="%s"`, rounded(mix(0.2, 0.6, float64(i)/float64(len(frames)))))
			}
			out = append(p.appendStrokes(append(out, ">\n"...), l, frame, false), "</"+p.tag("g")+">"...)
		}
		return out
	})
}

// Formats are those that frames are written in.
var Formats = []string{"svg", "gif", "png"}
