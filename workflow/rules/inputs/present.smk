# The functions that give the inputs, params and resources of ../present.smk.


def figure_of(wildcards):
    return targets.figures_of(study_of(wildcards))[wildcards.figure]


def table_of(wildcards):
    return targets.tables_of(study_of(wildcards))[wildcards.table]


# The report shows every caption.
REPORT_CODE = code("report", "published", "figures", "tables", "pages")
