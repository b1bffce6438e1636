package acceptance

import (
	"fmt"
	"math"
	"testing"
)

// playerAgreement is how far three.js may be from the oracle on the same
// file, as a tolerance E. It interpolates in float32, and small turns linearly.
const playerAgreement = 2e-5

type playback struct {
	Path  string      `json:"path"`
	Clips []clipQuery `json:"clips"`
}

type clipQuery struct {
	Name     string    `json:"name,omitempty"`
	Times    []float64 `json:"times"`
	Targets  []target  `json:"targets"`
	channels []*channel
}

type target struct {
	Node     int    `json:"node"`
	Property string `json:"property"`
}

func TestThreeJSPlaysOutputsAsPredicted(t *testing.T) {
	eachCollection(t, func(t *testing.T, paths []string) {
		node := needJudges(t)
		var jobs []playback
		var outcomes []outcome
		for _, path := range paths {
			source := loadSource(t, path)
			for _, r := range []request{
				{shape: profile(1, 25, 1), reverse: true, duration: 1.5},
				{interp: "catmull-rom", duration: 2},
			} {
				if source.gltf != nil {
					r.extension = ".glb" // one file, so that the loader fetches nothing
				}
				o := perform(t, source, r)
				if err := o.verdict(); err != nil {
					t.Errorf("taper retime %s %s\n%v", path, r, err)
				}
				jobs, outcomes = append(jobs, playbackOf(o.output)), append(outcomes, o)
			}
		}
		for i, values := range consult[playback, [][][][]float64](t, node, "play.js", jobs) {
			if err := checkPlayback(jobs[i], values, outcomes[i].output); err != nil {
				t.Errorf("taper retime %s %s\n%v", outcomes[i].source.path, outcomes[i].request, err)
			}
		}
	})
}

// playbackOf asks for every channel that three.js plays, which leaves out
// those of KHR_animation_pointer.
func playbackOf(doc *document) playback {
	job, random := playback{Path: doc.path}, seeded()
	for _, c := range doc.clips {
		query := clipQuery{Times: []float64{0, c.duration()}, Targets: []target{}}
		for range 10 {
			query.Times = append(query.Times, random.Float64()*c.duration())
		}
		for _, ch := range c.channels {
			if ch.node >= 0 && !ch.pointer {
				query.Targets = append(query.Targets, target{ch.node, ch.property})
				query.channels = append(query.channels, ch)
			}
		}
		job.Clips = append(job.Clips, query)
	}
	return job
}

func checkPlayback(job playback, values [][][][]float64, doc *document) error {
	for i, query := range job.Clips {
		slack := timeSlack * doc.clips[i].duration()
		for k, ch := range query.channels {
			allowance := ch.allowance(playerAgreement)
			for n, t := range query.Times {
				got := values[i][n][k]
				if len(got) != ch.width {
					return fmt.Errorf("clip %d, %s: three.js has %d numbers, want %d", i, ch.label, len(got), ch.width)
				}
				if ch.isRotation() {
					normalise(got)
				} else if doc.bvh != nil {
					// BVHLoader adds position channels to OFFSET, where Blender and assimp replace it.
					for axis, offset := range doc.nodes[ch.node].rest.translation {
						got[axis] -= offset
					}
					offset := doc.nodes[ch.node].rest.translation[:]
					allowance = max(allowance, 1e-6*math.Sqrt(dot(offset, offset)))
				}
				if miss := nearest(ch, got, t-slack, t+slack); miss > allowance || math.IsNaN(miss) {
					return fmt.Errorf("clip %d, %s: at %.9g s three.js has %.7g, want %.7g: off by %.4g, allowed %.4g",
						i, ch.label, t, got, ch.at(t, ch.buffer()), miss, allowance)
				}
			}
		}
	}
	return nil
}
