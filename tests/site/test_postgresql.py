import psycopg

SHOW = """
from django.db import connection
print(connection.cursor().execute("SHOW random_page_cost").fetchone()[0])
"""


def test_the_planner_is_tuned_unless_the_administrator_has_done_so(
    make_borderdesk, postgres_server
):
    url = postgres_server.new_database()
    office = make_borderdesk(DATABASE_URL=url)

    def cost():
        return office.run("shell", "--no-imports", "-c", SHOW).stdout.strip()

    assert cost() == "1.1"
    with psycopg.connect(url) as administrator:
        administrator.execute("ALTER ROLE CURRENT_USER SET random_page_cost = 2")
    assert cost() == "2"
