from nrpkit_plugins.running.roadmaps import RoadmapTask


class Roadmap(RoadmapTask):
    """Puts the requirements into several releases within each team's capacity, as the roadmap.* keys say."""
