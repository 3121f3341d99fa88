#include "pushdown.h"

#include <ogr_swq.h>

#include <algorithm>
#include <map>
#include <utility>

namespace fractmap
{
namespace
{

// The terms that are joined by AND at the top of an expression.
void findTerms(swq_expr_node *&node, std::vector<swq_expr_node **> &terms)
{
    if (node->eNodeType != SNT_OPERATION || node->nOperation != SWQ_AND)
        return terms.push_back(&node);
    for (int i = 0; i < node->nSubExprCount; i++)
        findTerms(node->papoSubExpr[i], terms);
}

void findFields(const swq_expr_node *node, std::vector<int> &fields)
{
    if (node->eNodeType == SNT_COLUMN)
        fields.push_back(node->field_index);
    for (int i = 0; i < node->nSubExprCount; i++)
        findFields(node->papoSubExpr[i], fields);
}

// "column op whole numbers" in the source's spelling, or nothing for any other term.
std::string sourceCondition(const swq_expr_node &term, const Schema &schema, const LayerInfo &source)
{
    static const std::map<int, const char *> operators = {{SWQ_EQ, " = "},  {SWQ_LT, " < "},
                                                          {SWQ_GT, " > "},  {SWQ_LE, " <= "},
                                                          {SWQ_GE, " >= "}, {SWQ_IN, " IN "}};
    const auto isWhole = [](const swq_expr_node *node, swq_node_type type) {
        return node->eNodeType == type && SWQ_IS_INTEGER(node->field_type) && !node->is_null;
    };
    if (term.eNodeType != SNT_OPERATION || !operators.count(term.nOperation) ||
        !isWhole(term.papoSubExpr[0], SNT_COLUMN))
        return "";
    std::string values;
    for (int i = 1; i < term.nSubExprCount; i++) {
        if (!isWhole(term.papoSubExpr[i], SNT_CONSTANT))
            return "";
        values += (i > 1 ? "," : "") + std::to_string(term.papoSubExpr[i]->int_value);
    }
    const int field = term.papoSubExpr[0]->field_index;
    const std::string name =
        field ? source.definition->GetFieldDefn(schema.sourceField(field))->GetNameRef() : "";
    const std::string column = field ? "\"" + name + "\"" : fidColumn(source);
    if (column.empty() || name.find_first_of("\"\\") != std::string::npos)
        return "";
    return column + operators.at(term.nOperation) + "(" + values + ")";
}

} // namespace

// The filter is compiled again and pruned, since writing its terms out as text would round their numbers.
Pushdown::Pushdown(const char *filter, const Schema &schema, const LayerInfo &source)
{
    if (!filter)
        return;
    auto query = std::make_unique<OGRFeatureQuery>();
    if (query->Compile(schema.definition(), filter) != OGRERR_NONE)
        throw Failure(std::string("cannot understand the filter ") + filter);
    auto *root = static_cast<swq_expr_node *>(query->GetSWQExpr());
    std::vector<swq_expr_node **> terms;
    findTerms(root, terms);
    bool decidable = false;
    for (swq_expr_node **term : terms) {
        std::vector<int> read;
        findFields(*term, read);
        std::copy_if(read.begin(), read.end(), std::back_inserter(fields),
                     [&](int field) { return field < schema.definition()->GetFieldCount(); });
        if (std::all_of(read.begin(), read.end(), [&](int field) { return schema.isInherited(field); })) {
            const std::string forSource = sourceCondition(**term, schema, source);
            condition += (condition.empty() || forSource.empty() ? "" : " AND ") + forSource;
            decidable = true;
        } else if (term != &root) {
            delete std::exchange(*term, new swq_expr_node(1));
            (*term)->field_type = SWQ_BOOLEAN;
        }
    }
    if (decidable)
        test = std::move(query);
}

} // namespace fractmap
