
# An export does not hold the ids that gh wants, so they are looked up by name.
# The token needs the scope "project": gh auth refresh --scopes project
fields='fragment ids on ProjectV2Item { id project { id fields(first: 100) { nodes {
  ... on ProjectV2IterationField { id name configuration {
    iterations { id name: title } completedIterations { id name: title } } }
  ... on ProjectV2SingleSelectField { id name options { id name } } } } } }'
by_id='query($item: ID!) { node(id: $item) { ...ids } }'
by_url='query($item: URI!) { resource(url: $item) {
  ... on Issue { projectItems(first: 50) { nodes { ...ids } } }
  ... on PullRequest { projectItems(first: 50) { nodes { ...ids } } } } }'
pick='[(.data.node // .data.resource.projectItems.nodes[]) | .field = (.project.fields.nodes[]
    | select((.name // "" | ascii_downcase) == (env.FIELD | ascii_downcase)))]
  | select(length == 1) | .[0] | "--id=\(.id) --project-id=\(.project.id) --field-id=\(.field.id) " + (.field
    | if env.VALUE == "" then "--clear"
      elif .options then "--single-select-option-id=" + (.options[] | select(.name == env.VALUE).id)
      else "--iteration-id=" + (.configuration[][] | select(.name == env.VALUE).id) end)'

# set_field HOST ITEM FIELD VALUE
set_field() (
  [ -z "$1" ] || export GH_HOST="$1"
  case $2 in https:*) query=$by_url ;; *) query=$by_id ;; esac
  flags=$(FIELD=$3 VALUE=$4 gh api graphql -f "query=$query $fields" -f "item=$2" --jq "$pick") || exit
  set -f
  # The flags hold only GitHub's own ids, and are split into words on purpose.
  set -- $flags
  [ $# -eq 4 ] || { echo "The field lacks that value, or not exactly one of the projects has the field." >&2; exit 1; }
  gh project item-edit "$@"
)
