"""Writes a JuPedSim crowd and its site: simulate_crowds.py LAYOUT SECONDS SEED FOLDER.

The crowd has the columns id, frame, x and y, in metres at 20 Hz.
"""

import random
import sys
from pathlib import Path

import jupedsim as jps
from shapely import Point, box, union_all

FPS = 20
STEPS_PER_FRAME = 2


def hall():
    """A hall with a door in each wall. People come by any door and leave by any other."""
    floor = union_all([box(0, 0, 10, 8), box(-4, 2.5, 14, 5.5), box(3.5, -4, 6.5, 12)])
    ends = [
        box(-4, 2.5, -3.5, 5.5),
        box(13.5, 2.5, 14, 5.5),
        box(3.5, -4, 6.5, -3.5),
        box(3.5, 11.5, 6.5, 12),
    ]
    starts = [(-3, 2.9, -2, 5.1), (12, 2.9, 13, 5.1), (3.9, -3, 6.1, -2), (3.9, 10, 6.1, 11)]
    trips = [(start, [end]) for i, start in enumerate(starts) for j, end in enumerate(ends) if i != j]
    zones = {"west": (-1, 2, 1, 6), "east": (9, 2, 11, 6), "south": (3, -1, 7, 1), "north": (3, 7, 7, 9)}
    return floor, trips, 0.8, "area = { x = [0, 10], y = [0, 8] }\n", zones


def fork():
    """A sparse, one-way corridor with a pillar. Some go round its far side."""
    floor = box(-4, 0, 14, 6).difference(Point(6, 3).buffer(0.9, 4))
    start, end = (-3.5, 0.6, -2.5, 5.4), box(13.5, 0, 14, 6)
    trips = [(start, [side, end]) for side in [(6, 1.1), (6, 1.1), (6, 4.9)]]
    zones = {"A": (5, -1, 8, 3), "B": (5, 3, 8, 7)}
    return floor, trips, 0.5, "area = { x = [-1, 6], y = [0, 6] }\nflow = { direction = [1, 0] }\n", zones


def corridor():
    """Dense streams both ways, each of which divides round a wall at its end."""
    floor = box(-7, 0, 15, 5).difference(box(-3, 2.3, -0.5, 2.7)).difference(box(8.5, 2.3, 11, 2.7))
    west, east = box(-7, 0, -6.5, 5), box(14.5, 0, 15, 5)
    trips = [((-6, 0.4, -4, 4.6), [(10, y), east]) for y in (1.15, 3.85)]
    trips += [((12, 0.4, 14, 4.6), [(-2, y), west]) for y in (1.15, 3.85)]
    zones = {"ws": (-1, -1, 4, 2.5), "wn": (-1, 2.5, 4, 6), "es": (4, -1, 9, 2.5), "en": (4, 2.5, 9, 6)}
    return floor, trips, 2.0, "area = { x = [0, 8], y = [0, 5] }\n", zones


def add_journey(simulation, stops):
    *waypoints, end = stops
    stages = [simulation.add_waypoint_stage(point, 1.1) for point in waypoints]
    stages.append(simulation.add_exit_stage(end))
    journey = jps.JourneyDescription(stages)
    for stage, following in zip(stages, stages[1:], strict=False):
        journey.set_transition_for_stage(stage, jps.Transition.create_fixed_transition(following))
    return {"journey_id": simulation.add_journey(journey), "stage_id": stages[0]}


def main(layout, secs, seed, folder):
    floor, trips, people_per_sec, site, zones = {"hall": hall, "fork": fork, "corridor": corridor}[layout]()
    for name, (x0, y0, x1, y1) in zones.items():
        site += f"[[route]]\nname = '{name}'\nzone = {[[x0, y0], [x1, y0], [x1, y1], [x0, y1]]}\n"
    (folder / "site.toml").write_text(f"name = '{layout}'\nfps = {FPS}\n{site}")

    rng, model = random.Random(seed), jps.AnticipationVelocityModel(rng_seed=seed)
    simulation = jps.Simulation(model=model, geometry=floor, dt=1 / FPS / STEPS_PER_FRAME)
    trips = [(start, add_journey(simulation, stops)) for start, stops in trips]
    rows = ["id,frame,x,y\n"]
    for frame in range(secs * FPS):
        if rng.random() < people_per_sec / FPS:
            (x0, y0, x1, y1), journey = rng.choice(trips)
            place = (rng.uniform(x0, x1), rng.uniform(y0, y1))
            if not list(simulation.agents_in_range(place, 0.5)):
                speed = min(max(rng.gauss(1.25, 0.2), 0.7), 1.8)
                person = jps.AnticipationVelocityModelAgentParameters(
                    position=place, desired_speed=speed, **journey
                )
                simulation.add_agent(person)
        simulation.iterate(STEPS_PER_FRAME)
        rows += [f"{it.id},{frame},{it.position[0]:.4f},{it.position[1]:.4f}\n" for it in simulation.agents()]
    (folder / "crowd.csv").write_text("".join(rows))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), Path(sys.argv[4]))
