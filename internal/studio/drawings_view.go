package studio

import (
	"slices"

	"github.com/taper/taper/internal/inbetween"
)

// A screening is the drawings' film under some curves, with what is the same at every frame.
type screening struct {
	drawings *inbetween.Drawings
	curves   curves
	film     *inbetween.Film
	lightbox inbetween.Lightbox
	rows     []timelineRow
}

// A timelineRow is a track as the page shows it.
type timelineRow struct {
	Track  string `json:"track"`
	Kind   string `json:"kind"` // "key", "skeleton" or "camera"
	Frames []int  `json:"frames"`
	// Folds are the runs of frames, first and last, at which a skeleton folds on its way.
	Folds [][2]int `json:"folds"`
}

func newScreening(drawings *inbetween.Drawings, c curves) (_ *screening, err error) {
	s := &screening{drawings: drawings, curves: c}
	if s.film, err = drawings.Film(c.options()); err != nil {
		return nil, err
	}
	if s.lightbox, err = s.film.Lightbox(); err != nil {
		return nil, err
	}
	for _, cel := range drawings.Cels {
		if cel.Name == inbetween.CameraCel {
			s.rows = append(s.rows, rowOf(&cel.Keys, "camera"))
		} else if len(cel.Keys.Groups) > 0 {
			s.rows = append(s.rows, rowOf(&cel.Keys, "key"))
		}
		for _, t := range cel.Skeletons {
			s.rows = append(s.rows, rowOf(t, "skeleton"))
		}
		s.markFolds(cel, s.rows[len(s.rows)-len(cel.Skeletons):])
	}
	return s, nil
}

func rowOf(t *inbetween.Track, kind string) timelineRow {
	row := timelineRow{Track: t.Name, Kind: kind, Folds: [][2]int{}}
	for _, g := range t.Groups {
		row.Frames = append(row.Frames, g.Frame)
	}
	return row
}

// markFolds fills in the rows of a cel's skeletons.
func (s *screening) markFolds(cel *inbetween.Cel, rows []timelineRow) {
	layer := slices.IndexFunc(s.film.Layers, func(l *inbetween.Layer) bool { return l.Cel == cel })
	for frame := s.film.First; layer >= 0 && len(rows) > 0 && frame <= s.film.Last; frame++ {
		for i := range rows {
			switch folds := rows[i].Folds; {
			case !s.film.Layers[layer].Folded(i, frame):
			case len(folds) > 0 && folds[len(folds)-1][1] == frame-1:
				folds[len(folds)-1][1] = frame
			default:
				rows[i].Folds = append(folds, [2]int{frame, frame})
			}
		}
	}
}

// A viewRequest asks for one frame of a state.
type viewRequest struct {
	State drawingState
	Frame int
	// Every thins the overlaid frames, and 0 leaves them out. Camera shows the shot instead.
	Every  int
	Camera bool
}

// view gives all that the page draws.
func (d *drawingStudio) view(r viewRequest) (any, error) {
	s, err := d.screen(r.State)
	if err != nil {
		return nil, err
	}
	type pose struct {
		Track string          `json:"track"`
		Lines [3][][2]float64 `json:"lines"`
	}
	film, poses := s.film, []pose{}
	frame := min(max(r.Frame, film.First), film.Last)
	for _, l := range film.Layers {
		for i, strip := range l.Pose(frame) {
			poses = append(poses, pose{l.Skeletons[i].Name, [...][][2]float64{strip.Core, strip.Plus, strip.Minus}})
		}
	}
	var picture []byte
	if r.Camera {
		picture = s.lightbox.Shot(frame)
	} else if picture, err = s.lightbox.Overlay(frame, r.Every); err != nil {
		return nil, err
	}
	corner, size := film.Canvas.Corner, film.Canvas.Size
	return map[string]any{
		"frame": frame, "first": film.First, "last": film.Last, "fps": film.FPS, "canvas": []float64{corner.X, corner.Y, size.X, size.Y},
		"picture": picture, "poses": poses, "framed": film.Framed(frame), "rows": s.rows,
		"command": d.command(s.curves), "warnings": append([]string{}, s.drawings.Doc.Warnings.Texts()...),
	}, nil
}
