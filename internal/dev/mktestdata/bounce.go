package main

import "fmt"

// The bounce is in metres and seconds.
const (
	ballRadius = 0.2
	ballSpeed  = 1.0 // along x
	gravity    = 9.8

	ballNode, markerNode = 0, 1
)

// bounceTimes are the release, at the top of an arc, and then each landing.
var bounceTimes = []float64{0, 0.5, 1.3, 1.95, 2.45, 2.8, 3}

var ballColour = vec{0.8, 0.08, 0.05}

func bounceAsset() *asset {
	a := newAsset(ballNode, markerNode)
	a.root["extensionsUsed"] = []string{"KHR_animation_pointer"}
	paint := a.material("Paint", ballColour)
	a.add("nodes", object{
		"name":        "Ball",
		"mesh":        addBall(a, paint, a.material("Stripe", vec{0.9, 0.9, 0.85})),
		"translation": rounded(0, dropHeight(), 0),
		// The first integer that a float64 cannot hold.
		"extras": object{"id": int64(1<<53 + 1), "tags": []string{"prop", "rubber"}},
	})
	a.add("nodes", object{"name": "Marker", "mesh": addMarker(a)})

	landings := a.times(bounceTimes)
	clip := a.clip("bounce", flight(landings), spin(a), squash(a), tint(a, paint), markerJumps(landings))
	clip["extras"] = object{"gravity": gravity, "loop": false}
	return a
}

func dropHeight() float64 { return ballRadius + gravity*bounceTimes[1]*bounceTimes[1]/2 }

// flight has no keys in the air: a cubic with a parabola's end slopes is that
// parabola, so the tangents alone hold the arcs.
func flight(times int) channel {
	last := len(bounceTimes) - 1
	var values []float64
	for i, t := range bounceTimes {
		height, arrive, leave := ballRadius, 0.0, 0.0
		switch i {
		case 0:
			height = dropHeight()
		case 1:
			arrive = -gravity * t
		default:
			arrive = -gravity * (t - bounceTimes[i-1]) / 2
		}
		if i > 0 && i < last {
			leave = gravity * (bounceTimes[i+1] - t) / 2
		}
		values = append(values, ballSpeed, arrive, 0, ballSpeed*t, height, 0, ballSpeed, leave, 0)
	}
	return channel{nodeTarget(ballNode, "translation"), "CUBICSPLINE", times, "VEC3", values}
}

// spin slows evenly through one turn. It is about the vertical, so that the
// squash, which turns with the ball, stays flat on the floor.
func spin(a *asset) channel {
	const rate, braking = 180.0, 40.0 // degrees a second, and a second squared
	times := []float64{0, 0.5, 1, 1.5, 2, 2.5, 3}
	var values []float64
	for _, t := range times {
		q := rotY(rate*t - braking*t*t/2)
		half := (rate - braking*t) * degree / 2
		tangent := quat{0, half * q[3], 0, -half * q[1]}
		for _, part := range []quat{tangent, q, tangent} {
			values = append(values, part[:]...)
		}
	}
	return channel{nodeTarget(ballNode, "rotation"), "CUBICSPLINE", a.times(times), "VEC4", values}
}

// squash peaks at each landing, less each time.
func squash(a *asset) channel {
	const before, after = 0.025, 0.1
	times, weights := []float64{0}, []float64{0}
	landings := bounceTimes[1:]
	for i, t := range landings {
		times, weights = append(times, t-before, t), append(weights, 0, 1-0.16*float64(i))
		if i < len(landings)-1 {
			times, weights = append(times, t+after), append(weights, 0)
		}
	}
	return channel{nodeTarget(ballNode, "weights"), "LINEAR", a.times(times), "SCALAR", weights}
}

// tint takes the paint from red through amber to blue.
func tint(a *asset, material int) channel {
	pointer := object{"pointer": fmt.Sprintf("/materials/%d/pbrMetallicRoughness/baseColorFactor", material)}
	target := object{"path": "pointer", "extensions": object{"KHR_animation_pointer": pointer}}
	var values []float64
	for _, c := range []vec{ballColour, {0.9, 0.5, 0.03}, {0.05, 0.25, 0.8}} {
		values = append(values, c[0], c[1], c[2], 1)
	}
	return channel{target, "LINEAR", a.times([]float64{0, 1.5, 3}), "VEC4", values}
}

// markerJumps moves the marker under the ball at each landing.
func markerJumps(times int) channel {
	var values []float64
	for _, t := range bounceTimes {
		values = append(values, ballSpeed*t, 0, 0)
	}
	return channel{nodeTarget(markerNode, "translation"), "STEP", times, "VEC3", values}
}
