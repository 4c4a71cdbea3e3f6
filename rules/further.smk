# Some outputs cannot be named by their rule: only some studies have them, or the study names them,
# as it does its tables and figures. These rules make them targets all the same.


rule equisam_file:
    """A table, a figure or an optional output. It is there once its job has run."""
    input:
        records=project.maker,
    output:
        update("{path}"),
    wildcard_constraints:
        path=FURTHER_FILES,
    localrule: True
    run:
        project.confirm(wildcards, input)


rule equisam_folder:
    """A folder of results, in which the user may keep files too."""
    input:
        records=project.maker,
    output:
        update(directory("{path}")),
    wildcard_constraints:
        path=FOLDERS,
    localrule: True
    run:
        project.confirm(wildcards, input)
