package anim

import (
	"errors"
	"fmt"
	"math"

	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/lineage"
	"github.com/taper/taper/internal/maths/timebase"
)

// CheckClip reports the first way in which a clip, or the nodes that it drives,
// break the rules of the model. Documents from the importers keep them all.
func (d *Document) CheckClip(clip int) error {
	if err := d.CheckNodes(); err != nil {
		return err
	}
	var checked []float64
	for i := range d.Clips[clip].Channels {
		c := &d.Clips[clip].Channels[i]
		err := c.check(len(d.Nodes))
		if err == nil && !timebase.Same(c.Times, checked) {
			checked, err = c.Times, checkTimes(c.Times)
		}
		if err != nil {
			return fmt.Errorf("%s, channel %d: %w", d.ClipLabel(clip), i, err)
		}
	}
	return nil
}

// CheckNodes reports a parent that does not exist, a cycle, or a hierarchy past
// the limit of depth.
func (d *Document) CheckNodes() error {
	if lineage.Of(d.Nodes) != nil {
		return nil
	}
	const walking = -1
	var depths, chain []int
	for start := range d.Nodes {
		if d.Nodes[start].Parent < 0 {
			continue
		} else if depths == nil {
			depths = make([]int, len(d.Nodes))
		}
		node := start
		for chain = chain[:0]; node >= 0 && depths[node] == 0; node = d.Nodes[node].Parent {
			if d.Nodes[node].Parent >= len(d.Nodes) {
				return fmt.Errorf("node %d has a parent that does not exist", node)
			}
			chain, depths[node] = append(chain, node), walking
		}
		depth := 0
		if node >= 0 {
			depth = depths[node]
		}
		if depth == walking {
			return fmt.Errorf("node %d (%q) is its own ancestor; the hierarchy has a cycle", node, d.Nodes[node].Name)
		}
		if depth+len(chain) > limits.Depth {
			return fmt.Errorf("the nodes are %w", limits.ErrDepth)
		}
		for i, node := range chain {
			depths[node] = depth + len(chain) - i
		}
	}
	return nil
}

func (c *Channel) check(nodes int) error {
	want := map[Property]int{Translation: 3, Rotation: 4, Scale: 3, Angle: 1}[c.Property]
	switch {
	case c.Node >= nodes:
		return fmt.Errorf("node %d does not exist", c.Node)
	case c.Interpolation != Linear && c.Interpolation != Step && c.Interpolation != Cubic:
		return fmt.Errorf("unknown interpolation %q", c.Interpolation)
	case c.Property == Discrete && c.Interpolation != Step:
		return errors.New("a discrete channel must be STEP")
	case c.Width < 1 || want != 0 && c.Width != want:
		return fmt.Errorf("%s cannot have %d numbers in a value", c.Property, c.Width)
	case len(c.Times) == 0:
		return errors.New("it has no keys")
	case len(c.Values) != len(c.Times)*c.Stride():
		return fmt.Errorf("%d keys need %d numbers, but it has %d", len(c.Times), len(c.Times)*c.Stride(), len(c.Values))
	case c.SourceTimes != nil && len(c.SourceTimes) != len(c.Times):
		return fmt.Errorf("it has %d keys but %d source times", len(c.Times), len(c.SourceTimes))
	}
	return nil
}

func checkTimes(times []float64) error {
	for k, t := range times {
		if !(t >= 0 && t <= math.MaxFloat32) || k > 0 && t <= times[k-1] {
			return fmt.Errorf("key %d is at %v s; times must rise from 0", k, t)
		}
	}
	return nil
}
