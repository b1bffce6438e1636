package scene

// Replay returns a take with other splines for some of its tracks, ready for a Rig.
func Replay(t *Take, splines map[int]Spline) *Playback {
	p := &Playback{Take: t, Splines: make([]Spline, len(t.Tracks))}
	for i := range p.Splines {
		if p.Splines[i] = splines[i]; p.Splines[i] == nil {
			p.Splines[i], _ = t.Play(t.Tracks[i].Curve) // it has played before
		}
	}
	p.connect()
	return p
}

// RigWith returns the rig of a scene in which some nodes have carriers.
func RigWith(s *Scene, carried []*Node) *Rig {
	r := &Rig{Scene: s, Carried: carried, carrier: map[*Node]int{}}
	for i, n := range carried {
		r.carrier[n] = len(s.Nodes) + i
	}
	return r
}
