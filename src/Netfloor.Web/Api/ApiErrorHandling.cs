using Microsoft.AspNetCore.Http;

namespace Netfloor.Web.Api;

/// <summary>Turns the expected errors of API requests into problem details (RFC 9457).</summary>
internal static class ApiErrorHandling
{
    private const string RetryAfterSeconds = "5";

    /// <summary>
    /// An endpoint filter that answers a bad request, a busy service or an unreadable history. Any other exception
    /// is a bug, and passes on to the server's exception handler, which logs it.
    /// </summary>
    public static async ValueTask<object?> CatchExpectedErrorsAsync(
        EndpointFilterInvocationContext context,
        EndpointFilterDelegate next
    )
    {
        var response = context.HttpContext.Response;
        try
        {
            return await next(context);
        }
        catch (ApiException exception)
        {
            return CreateProblem(response, exception.Status, exception.Message);
        }
        catch (InputException exception)
        {
            return CreateProblem(response, StatusCodes.Status400BadRequest, exception.Message);
        }
        catch (HistoryException exception)
        {
            return CreateProblem(response, StatusCodes.Status503ServiceUnavailable, exception.Message);
        }
    }

    /// <summary>Removes the framework's trace id, and explains a request body that the framework refused.</summary>
    public static void CustomizeProblemDetails(ProblemDetailsContext context)
    {
        var problem = context.ProblemDetails;
        problem.Extensions.Clear();
        if (problem.Status is StatusCodes.Status400BadRequest or StatusCodes.Status415UnsupportedMediaType)
        {
            problem.Detail ??= "The body must be JSON, with only the fields that /api/v1/openapi.json gives.";
        }
    }

    private static IResult CreateProblem(HttpResponse response, int status, string detail)
    {
        if (status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
        {
            response.Headers.RetryAfter = RetryAfterSeconds;
        }

        return Results.Problem(detail, statusCode: status);
    }
}
