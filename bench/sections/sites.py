"""Nearest sites"""
import statistics

import maps
from measure import edit_and_query, per_query, report_cost, report_gain, require, timed, value

CASES = ["britain", "archipelago", "spiral"]
FEW, MANY = 1000, 100000
NEAREST = "SELECT distance FROM geodesic_nearest('s', ?, ?)"


def time_site_edits(db, points):
    """Seconds to add a site and to remove it, each followed by a query at its place."""
    adding, removing = [], []
    db.execute("BEGIN")
    for point in points:
        query = "SELECT geodesic_nearest('s', ?, ?)", *point
        adding.append(edit_and_query(db, ("INSERT INTO s(id, x, y) VALUES (-1, ?, ?)", *point), query))
        removing.append(edit_and_query(db, ("DELETE FROM s WHERE id = -1",), query))
        require(adding[-1][1] == -1 != removing[-1][1], f"the site at {point}")
    db.execute("COMMIT")
    return [statistics.mean(seconds for seconds, _ in results) for results in (adding, removing)]


def time_scan(db, point, patience=8, chunk=5000):
    """Seconds to measure the distance to every site, scaled up from those reached if patience runs out."""
    spent, scanned, least = 0, 0, float("inf")
    while scanned < MANY and spent < patience:
        seconds, [(distance,)] = timed(db, "SELECT min(geodesic_distance('m', ?, ?, x, y)) FROM places "
                                           "WHERE rowid > ? AND rowid <= ?", *point, scanned, scanned + chunk)
        spent, scanned, least = spent + seconds, scanned + chunk, min(least, distance)
    nearest = value(db, NEAREST, *point)
    require(nearest < least + 1e-6 and (scanned < MANY or least < nearest + 1e-6),
            f"from {point} the nearest site is at {nearest}, but the scan found {least}")
    return spent * MANY / scanned


def run(name):
    db = maps.load(name)
    maps.fill(db, "x, y", maps.free_points(db, name, MANY), "places")
    points = maps.free_points(db, name, 2000, seed=2)
    maps.fill(db, "x, y", points)
    db.execute("CREATE VIRTUAL TABLE s USING geodesic_sites(map=m)")
    times = {}
    for count in FEW, MANY:
        db.execute("INSERT OR IGNORE INTO s(id, x, y) SELECT rowid, x, y FROM places WHERE rowid <= ?", (count,))
        times[count] = [per_query(db, "geodesic_nearest('s', x, y)"), *time_site_edits(db, points[:500])]

    report_gain(f"the nearest of {MANY:,} sites, {name}", times[MANY][0], "a scan",
                statistics.mean(time_scan(db, point) for point in points[:2]), 1000)
    for work, many, few in zip(["the same", "adding a site, then a query", "removing a site, then a query"],
                               times[MANY], times[FEW]):
        report_cost(f"{work}, {name}", many, f"among {FEW:,}", few, 10)
